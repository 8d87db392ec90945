import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeLz4 } from '../../src/codec/lz4-encoder.ts'
import { COMPRESSION, decompress } from '../../src/region/compression.ts'
import { HAS_JDK } from '../support/java.ts'
import { sha1 } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'

const LZ4_JAVA = '/usr/share/java/lz4-java.jar'
const READER = `
class Reader {
  public static void main(String[] paths) throws Exception {
    for (var path : paths) {
      var plain = new net.jpountz.lz4.LZ4BlockInputStream(new java.io.FileInputStream(path)).readAllBytes();
      var hash = java.security.MessageDigest.getInstance("SHA-1").digest(plain);
      System.out.println(java.util.HexFormat.of().formatHex(hash));
    }
  }
}`

const noise = (length, seed = 0) =>
  createHash('shake128', { outputLength: length }).update(`${seed}`).digest()
/** Runs of noise and of repeated patterns, with lengths about those at which the format changes. */
const run = fc
  .tuple(
    fc.oneof(fc.nat(40), fc.integer({ min: 260, max: 290 }), fc.nat(70_000)),
    fc.constantFrom(1, 2, 7, 300, 70_000),
    fc.nat(3),
  )
  .map(([length, period, seed]) => Buffer.alloc(length, noise(period, seed)))
const SAMPLES = [
  ...[0, 1, 12, 13, 17, 65_535, 65_536, 65_537].flatMap((length) => [Buffer.alloc(length), noise(length)]),
  ...fc.sample(fc.array(run, { maxLength: 8 }), { seed: 4, numRuns: 100 }).map((runs) => Buffer.concat(runs)),
]

test('what is compressed comes back', () => {
  const decoded = SAMPLES.map((plain) =>
    decompress({ compression: COMPRESSION.lz4, payload: encodeLz4(plain) }),
  )
  expect(decoded.map(sha1)).toEqual(SAMPLES.map(sha1))
})

test('repeats shrink, and noise grows only by its headers', () => {
  expect(encodeLz4(Buffer.alloc(100_000, 'russet ')).length).toBeLessThan(600)
  expect(encodeLz4(noise(100_000)).length).toBe(100_000 + 3 * 21)
})

test.skipIf(!HAS_JDK || !existsSync(LZ4_JAVA))('lz4-java reads it', { timeout: 60_000 }, () => {
  const files = Object.fromEntries(SAMPLES.map((plain, index) => [index, encodeLz4(plain)]))
  const dir = tempDir({ ...files, 'Reader.java': READER })
  const args = ['-XX:TieredStopAtLevel=1', '-cp', LZ4_JAVA, join(dir, 'Reader.java'), ...Object.keys(files)]
  const { stdout, stderr } = spawnSync('java', args, { cwd: dir, encoding: 'utf8' })
  expect(stdout.trim().split(/\r?\n/), stderr).toEqual(SAMPLES.map(sha1))
})
