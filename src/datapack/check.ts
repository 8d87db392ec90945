import { checkContents, checkJsonText } from './check-file.ts'
import { checkMeta } from './check-meta.ts'
import { describeRange, type FormatRange, parseTarget } from './formats.ts'
import { readPack } from './load.ts'
import { overlayEntries, overlayReaders } from './meta.ts'
import {
  type DataFile,
  dataFileAt,
  extensionOf,
  foldersOf,
  ID_RULE,
  isPortable,
  isWellNamed,
  META,
  pathIn,
} from './names.ts'
import { DataPack } from './pack.ts'
import { caught, error, type Problem, warning } from './problem.ts'

export interface CheckOptions {
  /** The versions to check for, if not those that the pack names. */
  target?: string
}

/** Unlike hidden files and the notes that authors keep beside resources. Notepad adds the `.txt`. */
const MEANT_AS_RESOURCE = /\/[^./][^/]*\.(json|mcfunction|nbt)(\.txt)?$/i
const LAYOUT = 'data/<namespace>/<kind>/'

/** Finds what would make the game refuse or ignore a pack or its files. Given a path, checks the zip itself too. */
export async function checkPack(pack: DataPack | string, { target }: CheckOptions = {}): Promise<Problem[]> {
  const formats = target === undefined ? undefined : parseTarget(target)
  if (typeof pack !== 'string') return [...caught(() => checkAll(pack, formats))]
  const { files, faults } = await readPack(pack)
  const ofZip = faults.map((fault) => error('bad-zip', pack, `${fault}; copying the pack mends this`))
  return [...ofZip, ...(await checkPack(new DataPack(files), { target }))]
}

function* checkAll(pack: DataPack, target = pack.formats): Generator<Problem> {
  const { meta } = pack
  const paths = pack.paths()
  yield* checkJsonText(pack.getFile(META)!, META, target)
  yield* checkMeta(meta, target)
  yield* checkPortability(paths)
  const overlays = overlayEntries(meta).map((entry) => ({
    prefix: `${entry.directory}/`,
    formats: overlayReaders(entry, target),
  }))
  const found = []
  for (const layer of [{ prefix: '', formats: target }, ...overlays]) {
    for (const path of paths) {
      if (!path.startsWith(`${layer.prefix}data/`) || !MEANT_AS_RESOURCE.test(path)) continue
      const file = dataFileAt(path, layer.prefix)
      if (file) found.push({ file, ...layer })
      else yield warning('ignored-file', path, `the game reads only what is in ${LAYOUT}`)
    }
  }
  if (found.length === 0) yield warning('empty-pack', 'data', `there is nothing in ${LAYOUT}`)
  const resources = found.map(({ file }) => file).filter(({ kind, name }) => name.endsWith(extensionOf(kind)))
  const known = new Set(resources.map(({ kind, id }) => `${kind} ${id}`))
  for (const { kind, namespace } of resources) if (kind === 'function') known.add(namespace)
  const present = new Set(paths)
  for (const { file, prefix, formats } of found) {
    const fault = faultInName(file)
    if (fault) yield fault
    else {
      yield* checkFolder(file, formats, (folder) => present.has(pathIn(prefix, folder, file)))
      yield* caught(() => checkContents(file, pack.getFile(file.path)!, formats, known))
    }
  }
}

function faultInName(file: DataFile): Problem | undefined {
  const { kind, path, name, folder } = file
  if (!name.endsWith(extensionOf(kind))) {
    return warning('ignored-file', path, `in ${folder}/ the game reads only ${extensionOf(kind)} files`)
  }
  if (!isWellNamed(file)) {
    return error('bad-id', path, `the game ignores this name: ${ID_RULE}`)
  }
  return undefined
}

function* checkFolder(
  file: DataFile,
  formats: FormatRange,
  isIn: (folder: string) => boolean,
): Generator<Problem> {
  const folders = foldersOf(file.kind, formats)
  const missing = folders.find((folder) => !isIn(folder))
  if (missing === undefined) return
  const who = folders.length > 1 ? `a part of ${describeRange(formats)}` : describeRange(formats)
  const message = `${who} looks in ${missing}/, not in ${file.folder}/`
  yield (folders.length > 1 ? warning : error)('wrong-folder', file.path, message)
}

function* checkPortability(paths: string[]): Generator<Problem> {
  const seen = new Map<string, string>()
  for (const path of paths) {
    if (!isPortable(path)) yield warning('unportable-name', path, 'Windows cannot hold this name')
    const folded = path.normalize().toLowerCase()
    const twin = seen.get(folded)
    if (twin) yield warning('unportable-name', path, `on Windows and macOS this is the same file as ${twin}`)
    seen.set(folded, path)
  }
}
