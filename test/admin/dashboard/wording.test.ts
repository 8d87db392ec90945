import { expect, test } from 'vitest'
import { styledSpans } from '../../../src/admin/dashboard/console/styled-text.ts'
import { formatSpan } from '../../../src/admin/dashboard/format.ts'

const RED = '#ff8c85'

test.each([
  ['a named colour and a reset', '\x1b[91ma\x1b[mb', [{ text: 'a', color: RED }, { text: 'b' }]],
  ['the same colour as a § code', '§ca§rb', [{ text: 'a', color: RED }, { text: 'b' }]],
  ['the same colour by its number', '\x1b[38;5;9ma', [{ text: 'a', color: RED }]],
  ["xterm's colour 208", '\x1b[38;5;208ma', [{ text: 'a', color: '#ff8700' }]],
  ["xterm's grey 250", '\x1b[38;5;250ma', [{ text: 'a', color: '#bcbcbc' }]],
  [
    'true colour with a style after it',
    '\x1b[38;2;255;170;0;1ma',
    [{ text: 'a', color: '#ffaa00', bold: true }],
  ],
  ['a background, whose numbers are no styles', '\x1b[48;2;1;3;4ma', [{ text: 'a' }]],
  ['black, which is lightened', '§#000000a', [{ text: 'a', color: '#787878' }]],
  ['numbers out of range', '\x1b[38;2;999;999;999ma', [{ text: 'a', color: '#ffffff' }]],
  ['erasing and moving', '\x1b[2K\x1b[1Aa', [{ text: 'a' }]],
  ['a link', '\x1b]8;;http://x.invalid\x07a\x1b]8;;\x1b\\', [{ text: 'a' }]],
  ['an unfinished sequence, which hides nothing', '\x1b]0;a', [{ text: '0;a' }]],
  ['controls, of which only the tab stays', '\ta\r\u202e', [{ text: '\ta\\u000d\\u202e' }]],
])('console text with %s', (_, text, spans) => {
  expect(styledSpans(text)).toEqual(spans)
})

test.each([
  [-5000, '0s'],
  [999, '0s'],
  [61_000, '1m 1s'],
  [3_659_000, '1h'],
  [90_000_000, '1d 1h'],
])('%i ms reads as %s', (milliseconds, text) => {
  expect(formatSpan(milliseconds)).toBe(text)
})
