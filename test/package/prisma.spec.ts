import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch, tarball } from './scratch.js';

const MAIN = `
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { HypermediaModule } from 'nestjs-hypermedia';
import { PrismaClient } from './generated/client.js';
import { TasksController } from './tasks.controller.js';

const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url: 'file:tasks.db' }) });
await prisma.$executeRawUnsafe('CREATE TABLE Task (id INTEGER PRIMARY KEY, title TEXT, parentId INTEGER)');
await prisma.task.create({ data: { id: 2, title: 'Sweep', parentId: 1 } });

@Module({
  imports: [HypermediaModule.forRoot({ strict: true, baseUrl: 'https://api.example' })],
  controllers: [TasksController],
  providers: [{ provide: PrismaClient, useValue: prisma }],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: false });
await app.listen(0, '127.0.0.1');
console.log(await (await fetch(\`\${await app.getUrl()}/tasks/2?accept=hal\`)).text());
await app.close();
`;

it('links the rows of a generated Prisma client, as the recipe has it', () => {
  cpSync('docs/examples/prisma', scratch, { recursive: true });
  writeFileSync(join(scratch, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  writeFileSync(join(scratch, 'main.ts'), MAIN);
  const nest = ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@12`);
  const prisma = ['prisma', '@prisma/client', '@prisma/adapter-libsql'].map((name) => `${name}@7`);
  run(
    scratch,
    'npm',
    'install',
    '--prefer-offline',
    tarball(),
    ...nest,
    ...prisma,
    'typescript@~6.0',
    '@types/node@20',
  );
  run(scratch, 'env', 'CHECKPOINT_DISABLE=1', 'npx', 'prisma', 'generate');
  const flags =
    '--strict --skipLibCheck --module nodenext --target es2023 --types node --experimentalDecorators';
  run(scratch, 'npx', 'tsc', ...flags.split(' '), '--emitDecoratorMetadata', 'main.ts');
  expect(JSON.parse(run(scratch, 'node', 'main.js'))).toEqual({
    id: 2,
    title: 'Sweep',
    parentId: 1,
    _links: {
      self: { href: 'https://api.example/tasks/2' },
      parent: { href: 'https://api.example/tasks/1' },
    },
  });
}, 600_000);
