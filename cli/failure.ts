/** A failure with a message for the user. It is told apart by its name, since each bundle has its own copy of the class. */
export class UsageError extends Error {
  override name = "UsageError";
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  ELOOP: "its links go round in a circle",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it is larger than this process may write",
  EROFS: "the file system is read-only",
  EADDRINUSE: "the port is in use",
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
};

export const reasonOf = (error: unknown): string =>
  REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? (error instanceof Error ? error.message : String(error));
