// Ids, kinds, and the paths that they have in a pack.
import { RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { FormatRange } from './formats.ts'

export interface Resource {
  /** The folder as 1.21 spells it, such as `function`, `tags/block` or `worldgen/biome`. */
  kind: string
  /** `namespace:path` */
  id: string
  /** The file, from the top of the pack. */
  path: string
}

/** A file below `data/<namespace>/<folder>/`, whether or not the game would read it. */
export interface DataFile extends Resource {
  namespace: string
  folder: string
  /** The rest of the path, with its extension. */
  name: string
}

export const META = 'pack.mcmeta'
export const ID_RULE = 'an id is namespace:path, in a-z, 0-9, _, - and ., with / in the path'

/** The first format in which each folder lost its final s. */
const SINGULAR_SINCE = new Map([
  ...['block', 'entity_type', 'fluid', 'game_event', 'item'].map((name) => [`tags/${name}`, 43] as const),
  ...[
    'advancement',
    'function',
    'item_modifier',
    'loot_table',
    'predicate',
    'recipe',
    'structure',
    'tags/function',
  ].map((name) => [name, 45] as const),
])
const DATA_FILE = /^data\/([^/]+)\/((?:tags\/)?(?:worldgen\/)?(?!tags\/|worldgen\/)[^/]+)\/(.+)$/s
const KIND = /^(?!(tags\/)?worldgen$|tags$)(tags\/)?(worldgen\/)?[a-z0-9_-]+$/
const ID = /^(?:([a-z0-9_.-]+):)?([a-z0-9_./-]+)$/
const NOT_ON_WINDOWS = /[<>:"|?*\p{Cc}]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com\d|lpt\d) *(\.|\/|$)/iu

/** The kind that a folder holds, in either spelling. */
function kindOf(folder: string): string {
  const singular = folder.replace(/s$/, '')
  return SINGULAR_SINCE.has(singular) ? singular : folder
}

/** The folders in which these formats look for a kind, the newest first. */
export function foldersOf(kind: string, { min, max }: FormatRange): string[] {
  const since = SINGULAR_SINCE.get(kind) ?? 0
  return [...new Set([max, min].map(([major]) => (major < since ? `${kind}s` : kind)))]
}

export function extensionOf(kind: string): string {
  return kind === 'function' ? '.mcfunction' : kind === 'structure' ? '.nbt' : '.json'
}

/** Whether the game could make an id of the file's path. */
export function isWellNamed({ kind, id }: DataFile): boolean {
  return KIND.test(kind) && fullId(id) !== undefined
}

export function checkedKind(kind: string): string {
  if (KIND.test(kind) && kindOf(kind) === kind) return kind
  const hint = kindOf(kind) === kind ? 'function, tags/block or worldgen/biome' : kindOf(kind)
  throw new RussetError('bad-kind', `"${printable(kind)}" is not a kind of resource, such as ${hint}`)
}

/** With the namespace that the game assumes. Undefined if it is no id. */
export function fullId(id: string): string | undefined {
  const [, namespace = 'minecraft', path] = ID.exec(id) ?? []
  return path !== undefined && isSafePath(`data/${namespace}/${path}`) ? `${namespace}:${path}` : undefined
}

export function checkedId(id: string): string {
  const full = fullId(id)
  if (full === undefined) throw new RussetError('bad-id', `"${printable(id)}" is not valid: ${ID_RULE}`)
  return full
}

/** `prefix` is empty, or an overlay's folder and a slash. */
export function dataFileAt(path: string, prefix: string): DataFile | undefined {
  const match = path.startsWith(prefix) && DATA_FILE.exec(path.slice(prefix.length))
  if (!match) return undefined
  const [namespace, folder, name] = match.slice(1) as [string, string, string]
  const id = `${namespace}:${name.replace(/\.[^./]*$/, '')}`
  return { kind: kindOf(folder), id, path, namespace, folder, name }
}

export function pathIn(prefix: string, folder: string, file: Pick<DataFile, 'namespace' | 'name'>): string {
  return `${prefix}data/${file.namespace}/${folder}/${file.name}`
}

export function checkedPath(path: string): string {
  if (isSafePath(path)) return path
  throw new RussetError('unsafe-path', `"${printable(path)}" is not a path inside the pack`)
}

export function isPortable(path: string): boolean {
  return !NOT_ON_WINDOWS.test(path)
}

/** Git's own folder, and what macOS adds to a zip. Neither is a part of the pack. */
export function isForeign(path: string): boolean {
  return /^(\.git|__MACOSX)(\/|$)/i.test(path)
}

function isSafePath(path: string): boolean {
  return !/\\|\0|^[a-z]:/i.test(path) && path.split('/').every((part) => !/^\.{0,2}$/.test(part))
}
