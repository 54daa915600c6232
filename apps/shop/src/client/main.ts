import { checkout } from './checkout.js';

const [url = 'http://127.0.0.1:3000/'] = process.argv.slice(2);
const { data } = await checkout(url, `Basic ${btoa('alice:alice')}`);
console.log(`Order ${data.id} is ${data.status}: ${data.total} cents.`);
