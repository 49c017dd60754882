import type { DialectName } from "../../../syntax/dialect-name.js";
import { cubrid } from "./cubrid.js";
import { db2i, db2Luw, db2Zos } from "./db2.js";
import { oracle } from "./oracle.js";
import type { Profile } from "./profile.js";
import { sqlserver } from "./sqlserver.js";
import { standard } from "./standard.js";
import { virtuoso } from "./virtuoso.js";

/** Of one dialect, the last is the one to assume. */
const profiles = [db2i, db2Zos, db2Luw, oracle, sqlserver, cubrid, virtuoso];

/** The driver's name for the database comes first, since its catalog and its faults do not depend on a setting. */
export function chooseProfile(dbmsName: string, dialect: DialectName | undefined): Profile {
  const named = profiles.find((profile) => profile.dbms.test(dbmsName));
  if (named !== undefined || dialect === "standard") return named ?? standard;
  return profiles.findLast((profile) => profile.dialect === dialect) ?? standard;
}
