/** Something made from source and kept out of git. Paths are relative to the repository. */
export interface BuildTarget {
  name: string;
  /** Files and folders whose change makes the output stale. */
  inputs: string[];
  output: string;
  build(root: string): Promise<void>;
}
