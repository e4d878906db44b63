// The package's own entry finds a reporter by its name at run time, which a bundle cannot do.
declare module "istanbul-reports/lib/*" {
  import type { Context } from "istanbul-lib-report";

  export default class Report {
    constructor(options: { maxCols?: number });
    execute(context: Context): void;
  }
}
