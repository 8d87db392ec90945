import { RussetError } from '../codec/errors.ts'
import { decode, encode, idOfEntry, type TagEntry, type Value } from './contents.ts'
import type { FormatRange } from './formats.ts'
import {
  checkedId,
  checkedKind,
  dataFileAt,
  extensionOf,
  foldersOf,
  isWellNamed,
  pathIn,
  type Resource,
} from './names.ts'

export type Files = Map<string, Uint8Array>

export interface WriteOptions {
  /** Replace what is there. Without it, that is an error. */
  overwrite?: boolean
}

/** The resources in one `data` folder: the pack's own, or an overlay's. */
export abstract class Layer {
  readonly #files: Files
  readonly #prefix: string

  /** @internal */
  constructor(files: Files, prefix: string) {
    this.#files = files
    this.#prefix = prefix
  }

  /** The formats that read this layer, which decide the names of its folders. */
  abstract get formats(): FormatRange

  /** What the game would find, by kind and then id. */
  list(kind?: string): Resource[] {
    if (kind !== undefined) checkedKind(kind)
    const { formats } = this
    const found = new Map<string, Resource>()
    for (const path of this.#files.keys()) {
      const file = dataFileAt(path, this.#prefix)
      if (!file || (kind !== undefined && file.kind !== kind)) continue
      const rank = foldersOf(file.kind, formats).indexOf(file.folder)
      if (rank < 0 || !path.endsWith(extensionOf(file.kind)) || !isWellNamed(file)) continue
      const key = `${file.kind} ${file.id}`
      if (rank === 0 || !found.has(key)) found.set(key, { kind: file.kind, id: file.id, path })
    }
    return [...found.keys()].sort().map((key) => found.get(key)!)
  }

  has(kind: string, id: string): boolean {
    return this.#pathsOf(kind, id).some((path) => this.#files.has(path))
  }

  /** A copy: to change the pack, `set` it. */
  get<Kind extends string>(kind: Kind, id: string): Value<Kind> | undefined {
    const path = this.#pathsOf(kind, id).find((path) => this.#files.has(path))
    return path === undefined ? undefined : (decode(kind, this.#files.get(path)!, path) as Value<Kind>)
  }

  set<Kind extends string>(kind: Kind, id: string, value: Value<Kind>, options: WriteOptions = {}): void {
    const paths = this.#pathsOf(kind, id)
    for (const path of paths) refuseOverwrite(this.#files.has(path), path, options)
    const bytes = encode(kind, value, paths[0]!)
    for (const path of paths) this.#files.set(path, bytes)
  }

  /** False if there was no such resource. */
  delete(kind: string, id: string): boolean {
    return this.#pathsOf(kind, id).filter((path) => this.#files.delete(path)).length > 0
  }

  /** Adds the entries that the tag lacks, and makes the tag if need be. */
  addToTag(kind: `tags/${string}`, id: string, ...entries: TagEntry[]): void {
    const nameOf = (entry: TagEntry) =>
      idOfEntry(entry).replace(/^(#?)(.*)/s, (_, hash, id) => hash + checkedId(id))
    // Each spelling of the folder has its own file, and the two may differ on purpose.
    const paths = this.#pathsOf(kind, id)
    const tags = paths.map((path) => {
      const bytes = this.#files.get(path)
      return (bytes ? decode(kind, bytes, path) : { values: [] }) as Value<typeof kind>
    })
    for (const [index, tag] of tags.entries()) {
      const path = paths[index]!
      const names = new Set(tag.values.map(nameOf))
      const added = entries.filter((entry) => !names.has(nameOf(entry)) && names.add(nameOf(entry)))
      if (added.length === 0 && this.#files.has(path)) continue
      this.#files.set(path, encode(kind, { ...tag, values: [...tag.values, ...added] }, path))
    }
  }

  /** Two, where the formats lie on both sides of the renaming of folders. */
  #pathsOf(kind: string, id: string): string[] {
    const [namespace, path] = checkedId(id).split(':') as [string, string]
    const file = { namespace, name: path + extensionOf(kind) }
    return foldersOf(checkedKind(kind), this.formats).map((folder) => pathIn(this.#prefix, folder, file))
  }
}

export function refuseOverwrite(exists: boolean, place: string, { overwrite }: WriteOptions): void {
  if (exists && !overwrite) {
    throw new RussetError('already-exists', 'it exists, and overwriting was not asked for', { place })
  }
}
