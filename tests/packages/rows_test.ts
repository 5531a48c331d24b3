import assert from "node:assert/strict";
import { assertHas, assertPassed } from "../support/irt.ts";
import { HAS_POSTGRES, startPostgres } from "./postgres.ts";
import { projectWithPackages } from "./support.ts";

const oneLine = (text: string) => text.replace(/\s+/g, " ");

const DATABASE = `import pg from "pg";
import knex from "knex";
import { DataTypes, Sequelize } from "sequelize";
import { DataSource, EntitySchema } from "typeorm";
import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient } from "./prisma/client.ts";

const url = process.env.DATABASE_URL;
export const pool = new pg.Pool({ connectionString: url });
await pool.query("drop table if exists users; create table users (id serial primary key, name text unique)");
await pool.query("insert into users (name) values ($1)", [process.env.FIRST ?? "Ann"]);
export const db = knex({ client: "pg", connection: url });
export const User = new Sequelize(url, { logging: false })
  .define("User", { name: DataTypes.STRING }, { tableName: "users", timestamps: false });
export class Person {}
const columns = { id: { type: Number, primary: true, generated: true }, name: { type: String } };
const entities = [new EntitySchema({ name: "Person", target: Person, tableName: "users", columns })];
export const { manager } = await new DataSource({ type: "postgres", url, entities }).initialize();
export const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });`;

const SCHEMA = `generator client {
  provider = "prisma-client"
  output   = "./prisma"
}
datasource db {
  provider = "postgresql"
}
model users {
  id   Int    @id @default(autoincrement())
  name String @unique
}`;

Deno.test("rows and errors of PostgreSQL's clients", { ignore: !HAS_POSTGRES }, async () => {
  using server = startPostgres();
  using project = projectWithPackages({ "db.ts": DATABASE, "schema.prisma": SCHEMA });
  const generated = await new Deno.Command("node", {
    args: ["node_modules/prisma/build/index.js", "generate"],
    cwd: project.dir,
    // Generating needs no engine. Naming a program keeps Prisma from downloading one.
    env: project.env({ CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: Deno.execPath() }),
  }).output();
  assert.ok(generated.success, new TextDecoder().decode(generated.stderr));
  const reads = {
    'pool.query("select * from users")':
      "!Result command: SELECT rowCount: 1 rows: - id: 1 name: Ann `",
    'db("users")': '_eql([{ id: 1, name: "Ann" }]);',
    "manager.find(Person)": "- !Person id: 1 name: Ann `",
    "prisma.users.findMany()": '_eql([{ id: 1, name: "Ann" }]);',
    "User.findAll()": "- !User id: 1 name: Ann `",
  };
  const writes = [
    `pool.query("insert into users (name) values ('Ann')")`,
    'db("users").insert({ name: "Ann" })',
    'manager.save(Person, { name: "Ann" })',
    'prisma.users.create({ data: { name: "Ann" } })',
    'User.create({ name: "Ann" })',
  ];
  const env = { DATABASE_URL: server.url };
  const { output } = await project.session(
    [
      'import { db, manager, Person, pool, prisma, User } from "./db.ts"',
      ...Object.keys(reads).flatMap((read) => [`await ${read}`, "tt"]),
      "table _",
      ...writes.flatMap((write) => [`await ${write}`, "te"]),
      ...['db("users").insert({ name: "a" })', "prisma.users.findMany()"].flatMap((q) => [q, "tt"]),
      "save t.irt",
    ],
    [],
    { env },
  );
  assertHas(output, "│  1 │ Ann  │", "<not awaited>", "await it first", "await it first");
  const saved = project.read("t.irt");
  assertHas(
    oneLine(saved),
    ...Object.values(reads),
    'code: "23505"',
    'table: "users", constraint:',
  );
  assert.doesNotMatch(saved, /nbtinsert|routine|line:|clientVersion|_previous/);
  assertPassed(await project.run(["t.irt"], { env }), 10);
  const changed = await project.run(["t.irt"], { env: { ...env, FIRST: "Bob" } });
  assertHas(changed.output, "4 OK, 6 DIFFs");
});

const DOCUMENTS = `import mongoose from "mongoose";
import { Collection, EntitySchema } from "@mikro-orm/core";
import { MikroORM, NodeSqliteDialect, SqliteDriver } from "@mikro-orm/sql";

class Team { members = new Collection(this) }
class Member { password }
const id = { type: "number", primary: true };
const orm = await MikroORM.init({
  driver: SqliteDriver,
  dbName: "test.db",
  driverOptions: new NodeSqliteDialect("test.db"),
  entities: [
    new EntitySchema({ class: Team, properties: { id, members: { kind: "1:m", entity: () => Member, mappedBy: "team" } } }),
    new EntitySchema({ class: Member, properties: { id, name: { type: "string" }, password: { type: "string", hidden: true }, team: { kind: "m:1", entity: () => Team } } }),
  ],
});
await orm.schema.refresh();
const em = orm.em.fork();
em.create(Member, { id: 1, name: "Ann", password: "x", team: { id: 1 } });
await em.flush();
export const member = () => orm.em.fork().findOne(Member, 1, { populate: ["team"] });
const Cat = mongoose.model("Cat", new mongoose.Schema({ _id: Number, name: String, toys: [String], pin: Number }, {
  toJSON: { transform: (_, { pin, ...rest }) => rest },
}));
export const cat = () => new Cat({ _id: 1, name: "Ann", toys: ["ball"], pin: 7 });`;

Deno.test("entities of MikroORM and Mongoose are saved as their data", async () => {
  using project = projectWithPackages({ "db.ts": DOCUMENTS });
  const entries = ['import { cat, member } from "./db.ts"', "await member()", "tt", "cat()", "tt"];
  assertHas((await project.session([...entries, "save t.irt"])).output, "on its own: pin.");
  assertHas(
    oneLine(project.read("t.irt")),
    "!Member id: 1 name: Ann team: id: 1 password: x `",
    "!Cat _id: 1 name: Ann toys: - ball `",
  );
  assertPassed(await project.run(["t.irt"]), 2);
  project.write("db.ts", DOCUMENTS.replaceAll("Ann", "Bob"));
  assertHas((await project.run(["t.irt"])).output, "0 OK, 2 DIFFs");
});
