import { createProject, type Files, type Project } from "../support/project.js";

export const schema = "CREATE TABLE pet (id integer PRIMARY KEY, name text NOT NULL);";

export function query(name: string, sql = "SELECT id, name FROM pet WHERE id = :id"): string {
  return `-- name: ${name} :many\n${sql};\n`;
}

/** A project with two query files, on the database at `url`. */
export function clinic(url: string, files: Files = {}): Project {
  return createProject({
    "sqlwright.config.json": JSON.stringify({ url }),
    "sql/pets.sql": query("GetPets"),
    "sql/admin/names.sql": query("ListNames", "SELECT name FROM pet"),
    ...files,
  });
}
