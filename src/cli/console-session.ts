import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { stripVTControlCharacters } from 'node:util'
import type { AdminClient } from '../admin/client.ts'
import type { ClientMessage, ConsoleLine, ServerMessage } from '../admin/contract.ts'
import { messageOf, RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import { Terminal } from './terminal.ts'

/** A console does not say where an answer ends, so it is taken to end with a silence. In milliseconds. */
const SILENCE = 500
const LONGEST_ANSWER = 5000
const BACKLOG_SHOWN = 50
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour starts with the escape character.
const COLOUR = /(\x1b\[[\d;]*m)/

/** Sends `command`, or else each line of standard input, and prints the console meanwhile. */
export async function runRemoteConsole(client: AdminClient, command: string | undefined): Promise<void> {
  const isInteractive = command === undefined && process.stdin.isTTY
  const terminal = new Terminal()
  const send = async (line: string): Promise<void> => {
    if (line.trim() !== '') await client.call('POST /api/console', { line })
  }
  let printed = 0

  const socket = await client.openWebSocket()
  const closed = new Promise<'closed'>((resolve) => socket.on('close', () => resolve('closed')))
  socket.on('error', () => socket.terminate())
  process.stdout.on('error', () => socket.terminate())
  socket.on('message', (data) => {
    const message: ServerMessage = JSON.parse(String(data))
    if (message.type !== 'console' || (message.isBacklog && !isInteractive)) return
    const lines = message.lines.filter(({ source }) => source !== 'input')
    for (const line of message.isBacklog ? lines.slice(-BACKLOG_SHOWN) : lines)
      terminal.stdout.write(`${forTerminal(line)}\n`)
    printed += lines.length
  })
  socket.send(JSON.stringify({ type: 'subscribe', topic: 'console' } satisfies ClientMessage))

  const converse = (): Promise<void> =>
    new Promise((leave) => {
      let turn: Promise<unknown> = Promise.resolve()
      terminal.stderr.write('Ctrl+C leaves the console, and the server runs on.\n')
      terminal.listen((line) => {
        turn = turn
          .then(() => send(line))
          .catch((error) => terminal.stderr.write(`russet: ${messageOf(error)}\n`))
      }, leave)
    })
  const sendAll = async (): Promise<void> => {
    for await (const line of command === undefined ? createInterface(process.stdin) : [command])
      await send(line)
    for (let waited = 0, before = -1; printed !== before && waited < LONGEST_ANSWER; waited += SILENCE) {
      before = printed
      await sleep(SILENCE)
    }
  }
  const talk = once(socket, 'message').then(isInteractive ? converse : sendAll)
  try {
    if ((await Promise.race([talk, closed])) === 'closed')
      throw new RussetError('disconnected', 'the connection to Russet has ended')
  } finally {
    socket.terminate()
    terminal.close()
  }
}

/** Chat gets into these lines. Colours are all that they may do to a terminal. */
function forTerminal({ source, text }: ConsoleLine): string {
  const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && COLOUR.test(text)
  const plain = (part: string): string => stripVTControlCharacters(part).split('\t').map(printable).join('\t')
  const shown = hasColour
    ? `${text
        .split(COLOUR)
        .map((part, index) => (index % 2 ? part : plain(part)))
        .join('')}\x1b[0m`
    : plain(text)
  return source === 'russet' ? `[russet] ${shown}` : shown
}
