import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The first schema, in the SQL that PostgreSQL and SQLite share. */
export class CreateTables1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const isPostgres = runner.dataSource.options.type === 'postgres';
    const id = isPostgres ? 'id serial PRIMARY KEY' : 'id integer PRIMARY KEY AUTOINCREMENT';
    const statements = [
      `CREATE TABLE customers (${id}, name text NOT NULL, email text NOT NULL)`,
      `CREATE TABLE accounts (
        username text PRIMARY KEY, "passwordHash" text NOT NULL, role text NOT NULL,
        "customerId" integer REFERENCES customers)`,
      `CREATE TABLE categories (${id}, name text NOT NULL, "parentId" integer REFERENCES categories)`,
      `CREATE TABLE products (
        ${id}, name text NOT NULL, price integer NOT NULL, available boolean NOT NULL,
        "categoryId" integer REFERENCES categories,
        version integer NOT NULL DEFAULT 1, "updatedAt" text NOT NULL)`,
      `CREATE TABLE photos (
        ${id}, "productId" integer NOT NULL REFERENCES products, caption text NOT NULL,
        "mediaType" text, base64 text)`,
      `CREATE TABLE orders (
        ${id}, status text NOT NULL, version integer NOT NULL DEFAULT 1,
        "customerId" integer NOT NULL REFERENCES customers,
        "internalNote" text NOT NULL DEFAULT '', lines text NOT NULL)`,
      'CREATE INDEX orders_by_customer ON orders ("customerId")',
      'CREATE INDEX photos_by_product ON photos ("productId")',
    ];
    for (const statement of statements) await runner.query(statement);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of ['orders', 'photos', 'products', 'categories', 'accounts', 'customers']) {
      await runner.query(`DROP TABLE ${table}`);
    }
  }
}
