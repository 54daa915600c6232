export { crawl, type AppCrawlOptions, type CrawlableApp } from './crawl.js';
export type { CrawlOptions, CrawlResult } from './crawler.js';
export type { Problem } from './problem.js';
export { offered, type OfferedOptions } from './offered.js';
