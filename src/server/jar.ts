// What a server's jar says about itself.
import { buffer } from 'node:stream/consumers'
import { type Entry, openPromise } from 'yauzl'
import { z } from 'zod'
import { messageOf, RussetError } from '../codec/errors.ts'
import { parseProperties } from '../codec/properties.ts'
import { CLASS_VERSION_OF_JAVA_0 } from './output.ts'

export interface JarFacts {
  /** The game's version, such as `1.21.4`. */
  game: string | undefined
  protocol: number | undefined
  /** The oldest Java that runs it. */
  java: number | undefined
}

type ReadEntry = (name: string) => Promise<Buffer | undefined>

const MAX_ENTRY_BYTES = 8 << 20
/** The first release of the game to need each Java, the newest first. */
const JAVA_SINCE = [
  ['26.1', 25],
  ['1.20.5', 21],
  ['1.18', 17],
  ['1.17', 16],
  ['1.12', 8],
] as const

const versionSchema = z.object({
  name: z.string().optional(),
  protocol_version: z.int().optional(),
  java_version: z.int().optional(),
})

export async function readJar(path: string): Promise<JarFacts> {
  try {
    const zip = await openPromise(path, { autoClose: false, decodeStrings: false })
    try {
      const entries = new Map<string, Entry>()
      for await (const entry of zip.eachEntry()) entries.set(entry.fileNameRaw.toString(), entry)
      return await factsIn(async (name) => {
        const entry = entries.get(name)
        if (!entry || entry.uncompressedSize > MAX_ENTRY_BYTES) return undefined
        return buffer(await zip.openReadStreamPromise(entry))
      })
    } finally {
      zip.close()
    }
  } catch (cause) {
    const reason = `it is not a jar that Java can run (${messageOf(cause)})`
    throw new RussetError('bad-jar', reason, { place: path, cause })
  }
}

/** A launcher is compiled for an old Java so that it can complain, so its own class tells only the least. */
async function factsIn(read: ReadEntry): Promise<JarFacts> {
  const ofClass = await javaOfMainClass(read)
  const version = versionSchema.parse(JSON.parse(String((await read('version.json')) ?? '{}')))
  const game = version.name ?? (await gameOfLauncher(read))
  const ofGame = version.java_version ?? javaOfGame(game)
  return { game, protocol: version.protocol_version, java: Math.max(ofGame ?? 0, ofClass ?? 0) || undefined }
}

async function gameOfLauncher(read: ReadEntry): Promise<string | undefined> {
  const property = async (file: string, key: string) =>
    parseProperties((await read(file)) ?? Buffer.alloc(0)).get(key)
  // A bundler's line is a hash and the jar inside.
  const bundled = /\s.*?(\d+(?:\.\d+)+)/.exec(String((await read('META-INF/versions.list')) ?? ''))?.[1]
  return (
    bundled ??
    // Paperclip before 1.18, and Fabric's launcher.
    (await property('patch.properties', 'version')) ??
    (await property('install.properties', 'game-version'))
  )
}

function javaOfGame(game: string | undefined): number | undefined {
  if (!game || !/^\d+\.\d/.test(game)) return undefined
  return JAVA_SINCE.find(([since]) => game.localeCompare(since, 'en', { numeric: true }) >= 0)?.[1]
}

async function javaOfMainClass(read: ReadEntry): Promise<number | undefined> {
  // A long line of a manifest goes on after a space.
  const manifest = String((await read('META-INF/MANIFEST.MF')) ?? '').replace(/\r?\n /g, '')
  const name = /^Main-Class: *(\S+)/im.exec(manifest)?.[1]
  if (name === undefined) throw new Error('it names no Main-Class')
  const bytes = await read(`${name.replaceAll('.', '/')}.class`)
  return bytes && bytes.readUInt16BE(6) - CLASS_VERSION_OF_JAVA_0
}
