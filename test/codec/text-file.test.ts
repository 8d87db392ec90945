import { expect, test } from 'vitest'
import { decodeMostlyUtf8, decodeTextFile, isLegacyEncoded } from '../../src/codec/text-file.ts'

test.each([
  ['UTF-8', '61c3a90a62', false],
  ['UTF-8 with a mark and CRLF', 'efbbbf61c3a90d0a62', false],
  ['UTF-16 LE with a mark', 'fffe6100e9000a006200', false],
  ['UTF-16 BE with a mark', 'feff006100e9000a0062', false],
  ['UTF-16 LE', '6100e9000a006200', false],
  ['UTF-16 BE', '006100e9000a0062', false],
  ['Latin-1 with CR', '61e90d62', true],
])('%s', (_, hex, isLegacy) => {
  expect(decodeTextFile(Buffer.from(hex, 'hex'))).toBe('aé\nb')
  expect(isLegacyEncoded(Buffer.from(hex, 'hex'))).toBe(isLegacy)
})

test('a stray byte in YAML or JSON leaves the rest UTF-8', () => {
  expect(decodeMostlyUtf8(Buffer.from('efbbbf' + '23a70d0a' + '61c3a920e4b896', 'hex'))).toBe('#§\naé 世')
})
