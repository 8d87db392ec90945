import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseProperties } from '../../src/codec/properties.ts'
import { HAS_JDK } from '../support/java.ts'
import { tempDir } from '../support/temp.ts'

const parse = (text, encoding = 'utf8') => Object.fromEntries(parseProperties(Buffer.from(text, encoding)))

test.each([
  ['a=1\nb : 2\n  c 3\nd\ne=', { a: '1', b: '2', c: '3', d: '', e: '' }],
  ['#a=1\n ! b=2\\\nc=#3', { c: '#3' }],
  ['level-type=minecraft\\:normal\nmotd=\\u00A7aHi\\n', { 'level-type': 'minecraft:normal', motd: '§aHi\n' }],
  ['a=one \\\n    two\nb=C\\:\\\\\nc=end\\', { a: 'one two', b: 'C:\\', c: 'end' }],
  ['a\\ b\\==c=d \nx=1\nx=2', { 'a b=': 'c=d ', x: '2' }],
])('%j', (text, expected) => {
  expect(parse(text)).toEqual(expected)
})

test.each(['utf8', 'utf16le', 'latin1'])('reads a Windows file in %s', (encoding) => {
  const mark = encoding === 'latin1' ? '' : '\uFEFF'
  expect(parse(`${mark}level-name=Höhle\r\npvp=true\r\n`, encoding)).toEqual({
    'level-name': 'Höhle',
    pvp: 'true',
  })
})

test('names the line of a broken escape', () => {
  expect(() => parse('a=1\nlevel-name=C:\\users')).toThrow(/^line 2: expected four hexadecimal digits/)
})

const DUMP = `import java.io.*; import java.util.*;
public class Dump {
  public static void main(String[] texts) throws IOException {
    for (String text : texts) {
      Properties read = new Properties();
      read.load(new StringReader(text));
      for (String key : new TreeSet<>(read.stringPropertyNames())) System.out.print(key + "|" + read.get(key) + ";");
      System.out.print("/");
    }
  }
}`

test.skipIf(!HAS_JDK)('agrees with Java on random files', () => {
  const piece = fc.constantFrom(...'abtn=: \t#!\\\n', '\\\\', '\\\n', '\r\n', '\\u0041')
  const texts = fc.sample(fc.string({ unit: piece, maxLength: 20 }), { seed: 1, numRuns: 1000 })
  // Versions of Java differ on a file whose last line is a lone backslash.
  const files = texts.map((text) => `${text}\nz=z`)
  const source = join(tempDir({ 'Dump.java': DUMP }), 'Dump.java')
  const theirs = execFileSync('java', [source, ...files], { encoding: 'utf8' }).split('/')
  for (const [index, file] of files.entries()) {
    const read = parseProperties(Buffer.from(file))
    const ours = [...read.keys()].sort().map((key) => `${key}|${read.get(key)};`)
    expect(ours.join(''), JSON.stringify(file)).toBe(theirs[index])
  }
})
