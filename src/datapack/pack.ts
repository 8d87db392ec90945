import { RussetError, UsageError } from '../codec/errors.ts'
import { isLegacyEncoded } from '../codec/text-file.ts'
import { printable } from '../codec/wording.ts'
import { FIRST_WITH_OVERLAYS, type FormatRange, NEWEST_RELEASE, parseTarget } from './formats.ts'
import { formatJson, type Json, type JsonObject } from './json.ts'
import { type Files, Layer, refuseOverwrite, type WriteOptions } from './layer.ts'
import {
  formatField,
  type Meta,
  overlayEntries,
  overlayReaders,
  packRange,
  parseMeta,
  respellOverlays,
  setPackRange,
} from './meta.ts'
import { checkedPath, isForeign, META } from './names.ts'
import { renameFolders } from './retarget.ts'

export interface PackOptions {
  /** `1.21.4`, a range such as `1.20.2..1.21.11`, or `format:94.1`. By default the newest release known. */
  target?: string
  /** A string or a text component. */
  description?: Json
}

/** An empty pack, in memory. */
export function createPack({ target = NEWEST_RELEASE, description = '' }: PackOptions = {}): DataPack {
  const meta = { pack: { description } }
  setPackRange(meta, parseTarget(target))
  return new DataPack(new Map([[META, Buffer.from(formatJson(meta))]]))
}

/** A pack in memory. It holds each file as bytes, so what is not changed is saved as it was loaded. */
export class DataPack extends Layer {
  readonly #files: Files

  /** @internal */
  constructor(files: Files) {
    super(files, '')
    this.#files = files
  }

  get formats(): FormatRange {
    return packRange(this.meta)
  }

  /** A copy of all of `pack.mcmeta`. Assign to change it. */
  get meta(): Meta {
    return parseMeta(this.#files.get(META)!)
  }

  set meta(meta: Meta) {
    if (isLegacyEncoded(this.#files.get(META)!)) {
      const reason = 'rewriting it could garble its letters; save it as UTF-8 first'
      throw new RussetError('bad-encoding', reason, { place: META })
    }
    const bytes = Buffer.from(formatJson(meta))
    packRange(parseMeta(bytes))
    this.#files.set(META, bytes)
  }

  /** In the order in which the game applies them. */
  get overlays(): Overlay[] {
    const names = new Set(overlayEntries(this.meta).map(({ directory }) => directory))
    return [...names].map((name) => new Overlay(this, this.#files, name))
  }

  overlay(directory: string): Overlay | undefined {
    return this.overlays.find((overlay) => overlay.directory === directory)
  }

  /** Adds an overlay, on top of the others, that applies in the versions of `target`. */
  addOverlay(directory: string, target: string): Overlay {
    if (!/^(?!data$|assets$)[a-z0-9_-]+$/.test(directory)) {
      const reason = `"${printable(directory)}" cannot name an overlay; use a-z, 0-9, _ and -`
      throw new RussetError('bad-id', reason)
    }
    refuseOverwrite(this.overlay(directory) !== undefined, directory, {})
    const { min, max } = parseTarget(target)
    if (Math.min(max[0], this.formats.max[0]) < FIRST_WITH_OVERLAYS) {
      throw new UsageError('bad-version', 'there are no overlays before 1.20.2')
    }
    const meta = this.meta
    const entry = { directory, min_format: formatField(min), max_format: formatField(max) }
    meta.overlays = { ...(meta.overlays as JsonObject), entries: [...overlayEntries(meta), entry] }
    respellOverlays(meta)
    this.meta = meta
    return this.overlay(directory)!
  }

  /** Renames folders and rewrites `pack.mcmeta` for other versions. What is in the files stays as it is. */
  retarget(target: string): void {
    const [from, to] = [this.#formatsIfValid(), parseTarget(target)]
    const meta = this.meta
    const before = formatJson(meta)
    const renamed = new Map(this.#files)
    renameFolders(renamed, '', from, to)
    for (const entry of overlayEntries(meta)) {
      renameFolders(
        renamed,
        `${entry.directory}/`,
        from && overlayReaders(entry, from),
        overlayReaders(entry, to),
      )
    }
    setPackRange(meta, to)
    respellOverlays(meta)
    if (formatJson(meta) !== before) this.meta = meta
    renamed.set(META, this.#files.get(META)!)
    this.#files.clear()
    for (const [path, bytes] of renamed) this.#files.set(path, bytes)
  }

  /** Every file, resource or not, with `/` between folders. */
  paths(): string[] {
    return [...this.#files.keys()].sort()
  }

  /** A copy of a file's bytes. */
  getFile(path: string): Buffer | undefined {
    const bytes = this.#files.get(path)
    return bytes && Buffer.from(bytes)
  }

  setFile(path: string, contents: string | Uint8Array, options: WriteOptions = {}): void {
    if (isForeign(checkedPath(path))) {
      throw new RussetError('unsafe-path', 'this is no part of a pack', { place: printable(path) })
    }
    refuseOverwrite(this.#files.has(path), printable(path), options)
    this.#files.set(path, Buffer.from(contents))
  }

  /** False if there was no such file. */
  deleteFile(path: string): boolean {
    if (path === META) throw new RussetError('bad-mcmeta', 'a pack cannot do without it', { place: META })
    return this.#files.delete(path)
  }

  /** Retargeting also mends format fields that are missing or wrong. */
  #formatsIfValid(): FormatRange | undefined {
    try {
      return this.formats
    } catch {
      return undefined
    }
  }
}

/** A folder whose resources replace the pack's own in some versions. */
export class Overlay extends Layer {
  readonly directory: string
  readonly #pack: DataPack

  /** @internal */
  constructor(pack: DataPack, files: Files, directory: string) {
    super(files, `${directory}/`)
    this.directory = directory
    this.#pack = pack
  }

  get formats(): FormatRange {
    const entry = overlayEntries(this.#pack.meta).find(({ directory }) => directory === this.directory)
    if (entry) return overlayReaders(entry, this.#pack.formats)
    throw new RussetError('bad-mcmeta', `it no longer lists overlay ${this.directory}`, { place: META })
  }
}
