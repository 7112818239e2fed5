import { InputError } from "./errors.ts";

export const IS_A_FOLDER = "this is a folder. Give the path of a file.";

const NOT_ALLOWED = "permission is denied. Change the permissions, or use another path.";
const DISK_FULL = "the disk is full. Free some space, or use another disk.";

const PROBLEMS = new Map([
  ["ENOENT", "there is no such file or folder. Check the path."],
  ["ENOTDIR", "a part of this path is not a folder. Check the path."],
  ["ENAMETOOLONG", "the name is too long. Use a shorter one."],
  ["ELOOP", "its symbolic links form a loop. Check the path."],
  ["ERR_INVALID_ARG_VALUE", "this is not a valid path. Check it for stray characters."],
  ["EISDIR", IS_A_FOLDER],
  ["EACCES", NOT_ALLOWED],
  ["EPERM", NOT_ALLOWED],
  ["EBUSY", "another program is using it. Close it there first."],
  ["EROFS", "the disk is read-only. Use another path."],
  ["ENOSPC", DISK_FULL],
  ["EDQUOT", DISK_FULL],
  [
    "EFBIG",
    "the file is larger than this system allows. Record less, raise `ulimit -f`, or use another disk.",
  ],
]);

/** Turns a refusal by the operating system into advice. Any other error is returned as it is. */
export function explained(error: unknown, path: string, action: "read" | "write"): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  const problem = PROBLEMS.get(code ?? "") ?? (syscall && message);
  return problem ? new InputError(path, `cannot ${action} it: ${problem}`) : error;
}
