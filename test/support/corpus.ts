import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { describe, test } from 'vitest'
import { tempDir } from './temp.ts'

export const CORPUS =
  process.env.RUSSET_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url))

/** Defines tests that need real files, or one that says why they were skipped. */
export function withCorpus(title, define) {
  if (existsSync(CORPUS)) describe(title, define)
  else test(title, ({ skip }) => skip('skipped: there is no corpus; set RUSSET_CORPUS'))
}

export function corpusWorlds() {
  return readdirSync(join(CORPUS, 'worlds')).filter((name) => !name.endsWith('.csv'))
}

/** A writable copy of a world, in a folder of its own. */
export function copyOfWorld(name) {
  const copy = join(tempDir(), name)
  cpSync(join(CORPUS, 'worlds', name), copy, { recursive: true })
  for (const entry of ['.', ...readdirSync(copy, { recursive: true })]) {
    chmodSync(join(copy, entry), statSync(join(copy, entry)).isDirectory() ? 0o755 : 0o644)
  }
  return copy
}

/** What an independent reader found in each used slot of a world. */
export function expectedChunks(name) {
  const [, ...lines] = readFileSync(join(CORPUS, 'worlds', `${name}.expected.csv`), 'utf8')
    .trim()
    .split(/\r?\n/)
  return lines.map((line) => {
    const [dimension, kind, x, z, compression, dataVersion, status, inhabited, sha1] = line.split(',')
    return {
      dimension,
      kind,
      x: Number(x),
      z: Number(z),
      compression: Number(compression),
      dataVersion: dataVersion ? Number(dataVersion) : undefined,
      status,
      isReadable: status !== 'UNREADABLE',
      inhabitedTime: inhabited ? Number(inhabited) : undefined,
      sha1,
    }
  })
}
