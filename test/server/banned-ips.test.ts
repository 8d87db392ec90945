import { expect, test } from 'vitest'
import { BannedIpsFile } from '../../src/server/banned-ips.ts'
import { tempDir } from '../support/temp.ts'

const SAVED = `[
  {
    "ip": "203.0.113.1",
    "created": "2024-05-01 18:02:11 +0200",
    "source": "Server",
    "expires": "2030-01-31 12:00:00 -0530",
    "reason": "Müll"
  },
  { "ip": "203.0.113.2", "expires": "forever", "reason": null },
  { "source": "no address" },
  null
]`

function open(contents) {
  const warnings = []
  const dir = tempDir(contents === undefined ? {} : { 'banned-ips.json': contents })
  return { file: new BannedIpsFile(dir, (line) => warnings.push(line)), warnings }
}

test.each([
  ['as the server saves it', SAVED],
  ['as Notepad saves it', Buffer.from(`\uFEFF${SAVED.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('reads the file %s, once', (_, contents) => {
  const { file } = open(contents)
  expect(file.readIfChanged()).toEqual([
    { address: '203.0.113.1', reason: 'Müll', expires: new Date('2030-01-31T17:30Z') },
    { address: '203.0.113.2' },
  ])
  expect(file.readIfChanged()).toBeUndefined()
})

test.each([undefined, '', '[]'])('%j bans nobody', (contents) => {
  expect(open(contents).file.readIfChanged()).toEqual([])
})

test('an edit by hand may leave a comment and a last comma', () => {
  const { file } = open('// griefers\r\n[{ "ip": "203.0.113.2" },\r\n]')
  expect(file.readIfChanged()).toEqual([{ address: '203.0.113.2' }])
})

test.each(['{}', '[{'])('%s gets one warning', (contents) => {
  const { file, warnings } = open(contents)
  expect([file.readIfChanged(), file.readIfChanged()]).toEqual([undefined, undefined])
  expect(warnings).toEqual([expect.stringMatching('banned-ips.json cannot be read')])
})
