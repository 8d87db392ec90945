import nbt from 'prismarine-nbt'
import { expect, test } from 'vitest'
import { readTag, serializeNbt } from '../../src/nbt/binary.ts'
import { textFromCodes } from '../../src/protocol/text/codes.ts'
import { textFromJson, textToJson } from '../../src/protocol/text/json.ts'
import { textFromNbt, textToNbt } from '../../src/protocol/text/nbt.ts'
import { textToAnsi, textToCodes, textToPlain } from '../../src/protocol/text/render.ts'
import { WireReader } from '../../src/protocol/wire.ts'
import { hex } from '../support/raw-peer.ts'

const UUID = '069a79f4-44e9-4726-a5be-fca90e38aaf5'
const spelled = (text, protocol) => JSON.parse(textToJson(text, protocol))

test.each([
  [
    { clickEvent: { action: 'open_url', value: 'https://a.example' } },
    { click_event: { action: 'open_url', url: 'https://a.example' } },
  ],
  [
    { clickEvent: { action: 'run_command', value: '/a' } },
    { click_event: { action: 'run_command', command: '/a' } },
  ],
  [
    { clickEvent: { action: 'change_page', value: '2' } },
    { click_event: { action: 'change_page', page: 2 } },
  ],
  [
    { hoverEvent: { action: 'show_text', contents: { text: 'b' } } },
    { hover_event: { action: 'show_text', value: { text: 'b' } } },
  ],
  [
    { hoverEvent: { action: 'show_item', contents: { id: 'stone', count: 2 } } },
    { hover_event: { action: 'show_item', id: 'stone', count: 2 } },
  ],
  [
    { hoverEvent: { action: 'show_entity', contents: { type: 'pig', id: UUID, name: { text: 'b' } } } },
    { hover_event: { action: 'show_entity', id: 'pig', uuid: UUID, name: { text: 'b' } } },
  ],
])('%j is respelled from 1.21.5 on', (older, newer) => {
  for (const events of [older, newer]) {
    const text = textFromJson(JSON.stringify({ text: 'a', ...events }))
    expect(text).toEqual({ text: 'a', ...newer })
    expect(spelled(text, 769)).toEqual({ text: 'a', ...older })
    expect(spelled(text, 770)).toEqual({ text: 'a', ...newer })
    expect(textFromNbt(textToNbt(text, 769))).toEqual(text)
  }
})

test('a version gets nothing that it would reject', () => {
  const text = { color: '#ff5050', extra: [], hover_event: { action: 'show_text', value: 'b' } }
  expect(spelled(text, 578)).toEqual({
    text: '',
    color: 'red',
    hoverEvent: { action: 'show_text', value: { text: 'b' } },
  })
  expect(spelled({ text: 'a', click_event: { action: 'custom', id: 'a:b' } }, 770)).toEqual({ text: 'a' })
  expect(spelled({ text: 'a', click_event: { action: 'open_url', url: 'ftp://a' } }, 770)).toEqual({
    text: 'a',
  })
})

test.each([
  [{ color: 'orange' }, 765],
  [{ click_event: { action: 'open_file', path: 'a' } }, 765],
  [{ click_event: { action: 'run_command', command: '/say §a' } }, 770],
  [{ click_event: { action: 'suggest_command', command: 'a\nb' } }, 770],
  [{ click_event: { action: 'open_url', url: 'https://a.example/100%' } }, 770],
])('%j is left out for protocol %i, whose client would disconnect over it', (style, protocol) => {
  expect(spelled({ text: 'a', ...style }, protocol)).toEqual({ text: 'a' })
})

test('strings, arrays and loose values are read as the game reads them', () => {
  expect(textFromJson('"a"')).toEqual({ text: 'a' })
  expect(textFromJson('[{"text":"a","bold":"true","color":null},1]')).toEqual({
    text: 'a',
    bold: true,
    extra: [{ text: '1' }],
  })
})

test('the NBT form is what prismarine-nbt reads, and mixed lists are unwrapped', () => {
  const tag = textToNbt({ text: 'a', bold: true, extra: ['b', { text: 'c', italic: false }] }, 765)
  const read = nbt.parseUncompressed(serializeNbt({ name: '', tag }))
  expect(read.value.bold).toEqual({ type: 'byte', value: 1 })
  expect(nbt.simplify(read)).toEqual({ text: 'a', bold: 1, extra: [{ text: 'b' }, { text: 'c', italic: 0 }] })
  const mixed = hex('09 0a 00000002 08 0000 0001 61 00 08 0004 74657874 0001 62 00')
  expect(textFromNbt(readTag(new WireReader(mixed)))).toEqual({ text: 'a', extra: [{ text: 'b' }] })
})

test.each([
  ['§cRed §lbold§r plain', '§', '§cRed §c§lbold§r plain'],
  ['&l&AGreen, not bold', '&', '§aGreen, not bold'],
  ['Tom & Jerry &zed', '&', 'Tom & Jerry &zed'],
  ['&cstays', '§', '&cstays'],
  ['&#FF5050a&x&0&0&0&0&a&0b', '&', '§ca§1b'],
  ['a§zb§', '§', 'ab'],
])('the codes in %j', (coded, marker, again) => {
  expect(textToCodes(textFromCodes(coded, marker))).toBe(again)
})

test('plain text fills in translations and drops codes', () => {
  expect(
    textToPlain({ translate: 'k', fallback: '%2$s%% %s', with: ['a', { text: '§cb' }], extra: ['!'] }),
  ).toBe('b% a!')
  expect(textToPlain({ translate: 'multiplayer.disconnect.banned.reason', with: ['spam'] })).toBe(
    'multiplayer.disconnect.banned.reason spam',
  )
})

test('ANSI inherits styles and lets no escape through', () => {
  const text = {
    text: 'a',
    color: 'red',
    bold: true,
    extra: [{ text: 'b\x1b[2J\x9b', color: '#010203', bold: false }],
  }
  expect(textToAnsi(text)).toBe('\x1b[91;1ma\x1b[0m\x1b[38;2;1;2;3mb[2J\x1b[0m')
})

test.each(['{', 'null', '{"text":{}}', `${'['.repeat(5000)}${']'.repeat(5000)}`])(
  'bad JSON %# is refused',
  (json) => {
    expect(() => textFromJson(json)).toThrow(expect.objectContaining({ code: 'bad-text' }))
  },
)

test('a translation that doubles at every level is cut off', () => {
  let text = 'ha'
  for (let level = 0; level < 100; level++) text = { translate: '%1$s%1$s', with: [text] }
  expect(textToPlain(text)).toMatch(/^(ha){1000,600000}$/)
})
