// The package's own types cover only its entry point, which loads every grammar.
declare module "node-sql-parser/build/*.js" {
  const grammar: { Parser: new () => { astify(sql: string, options: { database: string }): unknown } };
  export default grammar;
}
