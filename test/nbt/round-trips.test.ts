import fc from 'fast-check'
import { expect, test } from 'vitest'
import { RussetError } from '../../src/codec/errors.ts'
import {
  cloneTag,
  formatJson,
  formatLosslessJson,
  formatPath,
  formatSnbt,
  fromPlain,
  getTag,
  nbt,
  parseJson,
  parseLosslessJson,
  parseNbtFile,
  parseSnbt,
  serializeNbtFile,
  toPlain,
  walkTags,
} from '../../src/nbt/index.ts'

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns: 200 })
const codeUnit = fc.oneof(
  fc.constantFrom(...'a"\'\\.[{ \n\0\x1b\x9b\u202e'),
  fc.nat(0xffff).map(String.fromCharCode),
  fc.constant('\ud83d'),
)
const anyText = fc.oneof(
  fc.string({ unit: codeUnit }),
  fc.constantFrom('', '__proto__', '2', '1', 'true', '1b'),
)
const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)

function tagsWith(text, emptyTypes = ['end']) {
  return fc.letrec((tie) => ({
    tag: fc.oneof(
      { maxDepth: 4, depthIdentifier: 'tag' },
      fc.oneof(
        fc.integer({ min: -128, max: 127 }).map(nbt.byte),
        fc.integer({ min: -32768, max: 32767 }).map(nbt.short),
        fc.integer().map(nbt.int),
        long.map(nbt.long),
        fc.float().map(nbt.float),
        fc.double().map(nbt.double),
        text.map(nbt.string),
        fc.int8Array().map(nbt.byteArray),
        fc.int32Array().map(nbt.intArray),
        fc.bigInt64Array().map(nbt.longArray),
      ),
      fc
        .tuple(fc.array(tie('tag'), { maxLength: 4 }), fc.constantFrom(...emptyTypes))
        .map(([elements, type]) => nbt.list(elements, type)),
      tie('compound'),
    ),
    compound: fc.array(fc.tuple(text, tie('tag')), { maxLength: 5 }).map(nbt.compound),
  }))
}

const { tag: anyTag } = tagsWith(anyText)
const { tag: typedTag } = tagsWith(anyText, ['end', 'int', 'compound'])
/** Equal bytes, unlike equal Maps, mean the same order too. */
const hexOf = (tag) => serializeNbtFile({ tag, compression: 'none' }).toString('hex')

test('big-endian bytes, clones and lossless JSON give back any tag', () => {
  check(typedTag, anyText, fc.boolean(), (tag, name, pretty) => {
    const file = { tag, name, compression: 'none', endian: 'big' }
    expect(parseNbtFile(serializeNbtFile(file))).toEqual(file)
    expect(hexOf(cloneTag(tag))).toBe(hexOf(tag))
    const json = formatLosslessJson(file, { pretty })
    expect(hexOf(parseLosslessJson(json).tag)).toBe(hexOf(tag))
    expect(parseLosslessJson(JSON.stringify(JSON.parse(json)))).toEqual(file)
  })
})

test('every format is read back, and is detected well enough to be written the same', () => {
  const format = fc.constantFrom(
    { endian: 'big', name: null },
    { endian: 'little', name: 'é😀' },
    { endian: 'little', name: null },
    { endian: 'little', name: '', bedrockVersion: 10 },
  )
  const { compound } = tagsWith(fc.string({ unit: 'binary' }), ['end', 'byte'])
  check(compound, format, fc.constantFrom('gzip', 'zlib', 'none'), (tag, format, compression) => {
    const file = { tag, compression, ...format }
    const bytes = serializeNbtFile(file)
    expect(parseNbtFile(bytes, { endian: format.endian, hasName: format.name !== null })).toEqual(file)
    expect(serializeNbtFile(parseNbtFile(bytes))).toEqual(bytes)
  })
})

test('any bytes in a little-endian string come back', () => {
  check(fc.uint8Array({ maxLength: 12 }), (raw) => {
    const bytes = Buffer.from([8, 0, 0, raw.length, 0, ...raw])
    expect(serializeNbtFile(parseNbtFile(bytes, { endian: 'little', hasName: true }))).toEqual(bytes)
  })
})

test('SNBT gives back any tag, and no text holds a control character', () => {
  check(anyTag, fc.boolean(), (tag, pretty) => {
    expect(hexOf(parseSnbt(formatSnbt(tag, { pretty })))).toBe(hexOf(tag))
    expect(formatSnbt(tag) + formatJson(tag)).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u)
    JSON.parse(formatJson(tag, { pretty }))
  })
})

test('a plain value over its own tag changes nothing', () => {
  check(typedTag, (tag) => {
    expect(fromPlain(toPlain(tag), tag)).toEqual(tag)
  })
})

test('each path of a walk leads to its tag, as parts and as text', () => {
  check(anyTag, (root) => {
    for (const { path, tag } of walkTags(root)) {
      expect(getTag(root, path)).toBe(tag)
      expect(getTag(root, formatPath(path))).toBe(tag)
    }
  })
})

test('damaged input is read or refused with a code, and never crashes', () => {
  check(anyTag, fc.nat(), fc.nat(255), (tag, at, byte) => {
    const damaged = (data) => {
      const bytes = Buffer.from(data)
      bytes[at % bytes.length] = byte
      return bytes
    }
    for (const read of [
      () => parseNbtFile(damaged(serializeNbtFile({ tag, compression: 'none' }))),
      () => parseSnbt(String(damaged(formatSnbt(tag)))),
      () => parseJson(String(damaged(formatJson(tag)))),
      () => parseLosslessJson(String(damaged(formatLosslessJson({ tag })))),
    ]) {
      try {
        read()
      } catch (error) {
        expect(error).toBeInstanceOf(RussetError)
      }
    }
  })
})
