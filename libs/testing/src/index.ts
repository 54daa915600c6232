export { crawl, type AppCrawlOptions, type CrawlableApp } from './crawl.js';
export type { CrawlOptions, CrawlResult, Problem } from './crawler.js';
