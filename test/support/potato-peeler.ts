import { join } from 'node:path'
import { russet } from './cli.ts'
import { russetHere } from './in-process.ts'
import { regionFiles } from './regions.ts'
import { tempDir } from './temp.ts'
import { chunk, chunksAt, inFolder, levelDat } from './worlds.ts'

/** A home, a chunk in its margin, one that was passed through, and one that nobody has seen. */
export const ALL = ['0,0', '1,0', '10,0', '20,0']
export const PEELED = ['0,0', '1,0', '10,0']

export function world(name, dimension = '.') {
  const chunks = [chunk(0, 0, 9000), chunk(1, 0), chunk(10, 0, 50), chunk(20, 0)]
  return inFolder(name, { 'level.dat': levelDat(), ...regionFiles(`${dimension}/region`, chunks) })
}

/** A server's folder with `world` and these files. `run` and `runHere` take a list of arguments, or a line of them. */
export function serverFolder(files = {}) {
  const dir = tempDir({ ...world('world'), ...files })
  const listOf = (args) => (typeof args === 'string' ? args.split(' ') : args)
  return {
    dir,
    run: (args = [], options = {}) => russet(listOf(args), { cwd: dir, ...options }),
    runHere: (args = []) => russetHere(listOf(args), { cwd: dir }),
    chunksIn: (path = 'world') => chunksAt(join(dir, path)),
  }
}
