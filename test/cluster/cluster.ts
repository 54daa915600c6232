import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';

/** Debian keeps these programs off the PATH. */
function program(name) {
  const postgres = '/usr/lib/postgresql';
  const versions = existsSync(postgres)
    ? readdirSync(postgres).map((it) => join(postgres, it, 'bin'))
    : [];
  const found = [...process.env.PATH.split(delimiter), ...versions, '/usr/sbin']
    .map((it) => join(it, name))
    .find(existsSync);
  if (!found) throw new Error(`${name} is not installed.`);
  return found;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const nginxConfig = (folder, port, replicas) => `
  daemon off; master_process off; pid ${folder}/nginx.pid; error_log ${folder}/nginx.log;
  events {}
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((it) => `${it}_temp_path ${folder}/${it};`).join(' ')}
    upstream shop { ${replicas.map((it) => `server 127.0.0.1:${it};`).join(' ')} }
    server {
      listen 127.0.0.1:${port};
      location /shop/ {
        proxy_pass http://shop/;
        proxy_set_header Forwarded "";
        proxy_set_header X-Forwarded-Proto $scheme;
        proxy_set_header X-Forwarded-Host $host;
        proxy_set_header X-Forwarded-Port $server_port;
        proxy_set_header X-Forwarded-Prefix /shop;
        add_header X-Replica $upstream_addr always;
      }
    }
  }`;

/** PostgreSQL, two replicas of the built shop, and nginx in front, all on loopback. */
export class Cluster {
  folder = mkdtempSync(join(tmpdir(), 'shop-cluster-'));
  children = [];
  output = '';

  run(command, args, options = {}) {
    const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'], ...options });
    child.stderr.on('data', (chunk) => (this.output += chunk));
    this.children.push(child);
    return child;
  }

  async until(attempt) {
    for (let tries = 0; tries < 300; tries++) {
      if (
        await attempt().then(
          () => true,
          () => false,
        )
      )
        return;
      await sleep(200);
    }
    throw new Error(`The cluster did not start.\n${this.output}`);
  }

  async startDatabase(port) {
    // PostgreSQL refuses to run as root.
    const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
    const user = {
      cwd: this.folder,
      ...(process.getuid() === 0 && { uid: id('-u'), gid: id('-g') }),
    };
    const home = join(this.folder, 'postgres');
    mkdirSync(home);
    chmodSync(this.folder, 0o755);
    chmodSync(home, 0o777);
    execFileSync(
      program('initdb'),
      ['-D', `${home}/data`, '-U', 'shop', '-A', 'trust', '-E', 'UTF8'],
      user,
    );
    this.run(
      program('postgres'),
      ['-D', `${home}/data`, '-h', '127.0.0.1', '-p', port, '-k', ''],
      user,
    );
    this.databaseUrl = `postgres://shop@127.0.0.1:${port}/postgres`;
    await this.until(() => this.query('SELECT 1'));
  }

  async query(sql) {
    const client = new Client(this.databaseUrl);
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  async startReplica(port) {
    const env = { ...process.env, PORT: port, DATABASE_URL: this.databaseUrl, TRUST_PROXY: 'true' };
    const child = this.run(process.execPath, ['dist/shop/main.js'], { env });
    await this.until(() => fetch(`http://127.0.0.1:${port}/`));
    return { child, port };
  }

  async start() {
    const [database, proxy, ...ports] = await Promise.all([1, 2, 3, 4].map(freePort));
    await this.startDatabase(database);
    this.replicas = await Promise.all(ports.map((port) => this.startReplica(port)));
    const config = join(this.folder, 'nginx.conf');
    writeFileSync(config, nginxConfig(this.folder, proxy, ports));
    this.run(program('nginx'), ['-c', config, '-e', 'stderr']);
    this.url = `http://127.0.0.1:${proxy}/shop`;
    await this.until(() => fetch(`${this.url}/`));
  }

  async stop() {
    for (const child of this.children.reverse()) {
      if (child.kill('SIGINT')) await once(child, 'exit');
    }
    rmSync(this.folder, { recursive: true, force: true });
  }
}
