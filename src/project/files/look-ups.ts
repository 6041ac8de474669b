/** What a compilation has asked of a site's folder. Its result holds for as long as the answers do. */
export class LookUps {
  readonly files = new Set<string>();
  /** Whether it also asked for a folder, or for a file that is not there. */
  hasOthers = false;

  add({ files, hasOthers }: LookUps): void {
    for (const path of files) this.files.add(path);
    this.hasOthers ||= hasOthers;
  }
}
