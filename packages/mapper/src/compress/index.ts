export { compressTable } from "./table.ts";
export { formatTables, readTables } from "./table-file.ts";
