import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { messageOf, RussetError, UsageError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { Files } from './layer.ts'
import { sizeGuard } from './limits.ts'
import { checkedPath, isForeign, META } from './names.ts'
import { DataPack } from './pack.ts'
import { displacedCopyOf } from './replace.ts'
import { readZip, type ZipContents } from './zip.ts'

/** Reads a folder or a zip into memory. */
export async function loadPack(path: string): Promise<DataPack> {
  return new DataPack((await readPack(path)).files)
}

export async function readPack(path: string): Promise<ZipContents> {
  const source = existsSync(path) ? path : displacedCopyOf(path)
  if (source === undefined) throw noPack('there is no such folder or zip', path)
  const isFolder = statSync(source).isDirectory()
  if (isFolder && !existsSync(join(source, META))) {
    const below = readdirSync(source).flatMap((name) => [name, `${name}/${META}`])
    throw withoutMeta(
      below.filter((name) => existsSync(join(source, name))),
      path,
    )
  }
  let contents: ZipContents
  try {
    contents = isFolder ? { files: readFolder(realpathSync(source)), faults: [] } : await readZip(source)
  } catch (cause) {
    const code = cause instanceof RussetError ? cause.code : 'unreadable-file'
    throw new RussetError(code, printable(messageOf(cause)), { place: path, cause })
  }
  if (!contents.files.has(META)) throw withoutMeta([...contents.files.keys()], path)
  return contents
}

function readFolder(root: string): Files {
  const files: Files = new Map()
  const count = sizeGuard()
  const visit = (prefix: string, folders: string[]) => {
    const folder = folders.at(-1)!
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = checkedPath(prefix + entry.name)
      if (isForeign(path)) continue
      const real = entry.isSymbolicLink() ? realpathSync(join(folder, entry.name)) : join(folder, entry.name)
      if (folders.includes(real)) throw unsafe(path, 'is a link to a folder that holds it')
      if (!real.startsWith(root + sep)) throw unsafe(path, 'is a link that leaves the pack')
      const stats = statSync(real)
      // Links can make a few folders look like millions, so those count too.
      if (stats.isFile() || entry.isSymbolicLink()) count(stats.size)
      if (stats.isDirectory()) visit(`${path}/`, [...folders, real])
      else if (stats.isFile()) files.set(path, readFileSync(real))
      else throw unsafe(path, 'is neither a file nor a folder')
    }
  }
  visit('', [root])
  return files
}

function withoutMeta(paths: string[], place: string): UsageError {
  const near = paths.find((path) => path.toLowerCase().includes(META))
  return noPack(`it has no ${META} at its top${near ? `, but there is ${printable(near)}` : ''}`, place)
}

function noPack(reason: string, place: string): UsageError {
  return new UsageError('no-pack', reason, { place })
}

function unsafe(path: string, fault: string): RussetError {
  return new RussetError('unsafe-path', `${path} ${fault}`)
}
