import { once } from 'node:events'
import { Readable } from 'node:stream'
import { expect, test } from 'vitest'
import { readLines, signIn } from '../../src/server/output.ts'

const DONE = 'Done (1.234s)! For help, type "help"'
const PREFIXES = [
  '[12:00:00] [Server thread/INFO]: ',
  '[12:00:00 INFO]: ',
  '[12:00:00] [Server thread/INFO] (Minecraft) ',
  '[12:00:00] [Server thread/INFO] [minecraft/DedicatedServer]: ',
  '>\r\x1b[K\x1b[32m[12:00:00 INFO]: \x1b[m',
]

test.each(PREFIXES)('after %j only the server itself can say that it is ready', (prefix) => {
  expect(signIn(prefix + DONE)).toBe('ready')
  expect(signIn(`${prefix}Done (1,234s)! For help, type "help" or "?"`)).toBe('ready')
  expect(signIn(`${prefix}Done preparing level "world" (1.2s)`)).toBeUndefined()
  for (const speaker of [
    '<Steve> ',
    '[Steve] ',
    '[Steve]: ',
    '[Not Secure] <Steve> ',
    '* Steve ',
    'Steve: ',
  ]) {
    expect(signIn(`${prefix}${speaker}Attempting to restart with ./start.sh`)).toBeUndefined()
    expect(signIn(prefix + speaker + DONE)).toBeUndefined()
    expect(signIn(prefix + speaker + prefix + DONE)).toBeUndefined()
    expect(signIn(`${prefix}${speaker}Encountered an unexpected exception`)).toBeUndefined()
  }
})

test('reads lines however they are cut, and cuts an endless one', async () => {
  const bytes = Buffer.from('Höhle\r\n\nlast\n')
  const endless = Array(20).fill(Buffer.alloc(10_000, 'x'))
  const stream = Readable.from([...[...bytes].map((byte) => Buffer.of(byte)), ...endless], {
    objectMode: false,
  })
  const lines = []
  readLines(stream, (line) => lines.push(line))
  await once(stream, 'end')
  expect(lines.slice(0, 3)).toEqual(['Höhle', '', 'last'])
  expect(lines.slice(3).map((line) => line.length)).toEqual([70_000, 70_000, 60_000])
})

test.each(['', '[STDOUT] [org.spigotmc.RestartCommand] '])('/restart is recognised after %j', (marks) => {
  for (const message of [
    'Attempting to restart with ./start.sh',
    "Startup script './start.sh' does not exist! Stopping server.",
  ]) {
    expect(signIn(`[12:00:00 INFO]: ${marks}${message}`)).toBe('restart')
    expect(signIn(`[12:00:00 INFO]: <Steve> ${marks}${message}`)).toBeUndefined()
  }
})
