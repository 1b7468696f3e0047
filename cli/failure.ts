/** Bad usage or unreadable input. The command prints the message alone, and exits with status 2. */
export class Failure extends Error {}
