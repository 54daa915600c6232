export { HypermediaMcpModule, type HypermediaMcpOptions } from './mcp.module.js';
