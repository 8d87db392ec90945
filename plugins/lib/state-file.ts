import { open, readFile, rename } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { z } from 'russet/plugin'

/** Undefined only if there is no such file. Any other trouble is an error that names it. */
export async function readState<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    const result = schema.safeParse(JSON.parse(decode(await readFile(path))))
    if (result.success) return result.data
    const { path: keys, message } = result.error.issues[0]!
    throw new Error(keys.length > 0 ? `${keys.join('.')}: ${message}` : message)
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw new Error(`${path} cannot be read: ${(cause as Error).message}`, { cause })
  }
}

/** A kill or a power cut leaves the old file or the new one. The caller writes one at a time. */
export async function writeState(path: string, state: unknown): Promise<void> {
  const draft = `${path}.new`
  await flush(draft, 'w', `${JSON.stringify(state, null, 2)}\n`)
  await rename(draft, path)
  // Windows cannot open a folder.
  if (process.platform !== 'win32') await flush(dirname(path), 'r')
}

/** Runs tasks one after another, whether or not the last one failed. */
export function createQueue(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve()
  return (task) => {
    const result = last.then(task)
    last = result.catch(() => {})
    return result
  }
}

async function flush(path: string, flags: string, contents?: string): Promise<void> {
  const file = await open(path, flags)
  try {
    if (contents !== undefined) await file.writeFile(contents)
    await file.sync()
  } finally {
    await file.close()
  }
}

/** As Windows editors save it. JSON starts with an ASCII character, whose zero byte betrays UTF-16. */
function decode(bytes: Buffer): string {
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0
  return new TextDecoder(isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : 'utf-8').decode(bytes)
}
