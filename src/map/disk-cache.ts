// Files that save work. Whatever is wrong with one, it only counts as missing.
import { createHash, randomUUID } from 'node:crypto'
import { statSync } from 'node:fs'
import { readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { makeFolder } from '../world/durable-files.ts'

/** Goes up when the files change their form, or the same chunks would be drawn differently. */
const FORMAT_VERSION = 1
const SEAL_BYTES = 20
/** Trimming goes this far below the limit, so that it is seldom needed. */
const TRIMMED_PART = 0.8

/** Each file starts with a hash of the version, a stamp and its contents, which a stale or damaged one fails. */
export class DiskCache {
  /** Why the last write that failed did so. */
  writeError: unknown
  /** Whether files were removed to stay within the limit. */
  hasOverflowed = false
  readonly folder: string
  readonly #ownerPath: string
  readonly #maxBytes: number
  /** Unknown until the folder has been measured. */
  #bytes = Infinity
  #trimming: Promise<void> | undefined

  /** New folders get the owner and mode of `ownerPath`. */
  constructor(folder: string, ownerPath: string, maxBytes: number) {
    this.folder = folder
    this.#ownerPath = ownerPath
    this.#maxBytes = maxBytes
  }

  async read(key: string, stamp: string): Promise<Buffer | undefined> {
    const file = await readFile(join(this.folder, key)).catch(() => undefined)
    const contents = file?.subarray(SEAL_BYTES)
    return contents && sealOf(stamp, contents).equals(file!.subarray(0, SEAL_BYTES)) ? contents : undefined
  }

  async write(key: string, stamp: string, contents: Uint8Array): Promise<void> {
    const path = join(this.folder, key)
    const temporary = `${path}.${randomUUID()}.tmp`
    try {
      makeFolder(dirname(path), statSync(this.#ownerPath))
      await writeFile(temporary, [sealOf(stamp, contents), contents])
      await rename(temporary, path)
      await this.#trimming
      this.#bytes += SEAL_BYTES + contents.length
      if (this.#bytes <= this.#maxBytes) return
      this.#trimming ??= this.#trim().finally(() => {
        this.#trimming = undefined
      })
      await this.#trimming
    } catch (error) {
      this.writeError = error
      await rm(temporary, { force: true }).catch(() => {})
    }
  }

  /** The oldest go first. */
  async #trim(): Promise<void> {
    const files: { path: string; size: number; mtimeMs: number }[] = []
    for await (const path of filesIn(this.folder)) {
      const stats = await stat(path).catch(() => undefined)
      if (stats) files.push({ path, size: stats.size, mtimeMs: stats.mtimeMs })
    }
    this.#bytes = files.reduce((sum, { size }) => sum + size, 0)
    if (this.#bytes <= this.#maxBytes) return
    this.hasOverflowed = true
    for (const { path, size } of files.sort((a, b) => a.mtimeMs - b.mtimeMs)) {
      if (this.#bytes <= this.#maxBytes * TRIMMED_PART) break
      await rm(path, { force: true })
      this.#bytes -= size
    }
  }
}

/** Follows no links, so nothing outside the folder is ever removed. */
async function* filesIn(folder: string): AsyncGenerator<string> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* filesIn(join(folder, entry.name))
    else if (entry.isFile() && /\.cache($|\.)/.test(entry.name)) yield join(folder, entry.name)
  }
}

function sealOf(stamp: string, contents: Uint8Array): Buffer {
  return createHash('sha1').update(`${FORMAT_VERSION} ${stamp}\n`).update(contents).digest()
}
