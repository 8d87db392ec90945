import { createWriteStream, existsSync, openSync, renameSync, type WriteStream } from 'node:fs'
import { join } from 'node:path'
import { finished } from 'node:stream/promises'

const HEADER = `${JSON.stringify({ format: 'russet-capture', version: 1 })}\n`
/** What may wait for a slow disk. */
const MAX_UNWRITTEN_BYTES = 16 * 2 ** 20

/** JSON Lines in two files of bounded size: the current one, and the one before it. */
export class CaptureFile {
  readonly #dir: string
  readonly #maxBytes: number
  readonly #onError: (error: Error) => void
  #stream: WriteStream | undefined
  #bytes = 0
  #unwrittenBytes = 0
  #missed = 0
  #hasFailed = false

  /** Touches no file until the first record, since a reload may yet fail. */
  constructor(dir: string, maxBytes: number, onError: (error: Error) => void) {
    this.#dir = dir
    this.#maxBytes = maxBytes
    this.#onError = onError
  }

  /** A record that there is no room for is counted in the next one's `missed`. */
  write(record: object): void {
    if (this.#hasFailed) return
    const line = Buffer.from(`${JSON.stringify({ ...record, missed: this.#missed || undefined })}\n`)
    if (HEADER.length + line.length > this.#maxBytes || this.#unwrittenBytes > MAX_UNWRITTEN_BYTES) {
      this.#missed++
      return
    }
    try {
      if (!this.#stream || this.#bytes + line.length > this.#maxBytes) this.#startFile()
    } catch (error) {
      this.#fail(error as Error)
      return
    }
    this.#missed = 0
    this.#bytes += line.length
    this.#unwrittenBytes += line.length
    this.#stream!.write(line, () => {
      this.#unwrittenBytes -= line.length
    })
  }

  async close(): Promise<void> {
    // The stream's own listener reports a failure.
    if (this.#stream) await finished(this.#stream.end()).catch(() => {})
  }

  #startFile(): void {
    this.#stream?.end()
    const path = join(this.#dir, 'capture.jsonl')
    if (existsSync(path)) renameSync(path, join(this.#dir, 'capture.previous.jsonl'))
    // Packets hold private chat, and passwords typed into commands.
    this.#stream = createWriteStream(path, { fd: openSync(path, 'wx', 0o600) })
    this.#stream.on('error', (error) => this.#fail(error))
    this.#stream.write(HEADER)
    this.#bytes = HEADER.length
  }

  #fail(error: Error): void {
    if (!this.#hasFailed) this.#onError(error)
    this.#hasFailed = true
  }
}
