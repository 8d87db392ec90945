import { join } from 'node:path'

/** Where Russet keeps its own state, given the folder of `russet.yml`. */
export function stateDirIn(dir: string): string {
  return join(dir, '.russet')
}
