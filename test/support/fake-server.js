// A process with the console of a Minecraft server and nothing else, for tests that need many quick starts.
// It appends its arguments and each command to `journal.txt`. Flags among its arguments make it misbehave.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { createInterface } from 'node:readline'

const args = process.argv.slice(2)
const port = args[args.indexOf('--port') + 1]
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)
const record = (entry) => appendFileSync('journal.txt', `${entry}\n`)
let isReady = false

const commands = {
  ready() {
    isReady = true
    say('Done (0.012s)! For help, type "help"')
  },
  stop() {
    if (isReady && !args.includes('--ignore-stop')) process.exit(0)
  },
  exit: (status) => process.exit(Number(status)),
  print: (text) => console.log(text),
  complain: (text) => console.error(text),
  flood() {
    for (const stream of [process.stdout, process.stderr]) stream.write(`${'x'.repeat(1_000_000)}\n`)
    say('flooded')
  },
}

if (args.includes('--ignore-sigterm')) process.on('SIGTERM', () => record('SIGTERM'))
if (args.includes('--like-paper')) {
  const properties = readFileSync('server.properties', 'utf8')
  writeFileSync('server.properties', properties.replace(/server-port=\d+/, `server-port=${port}`))
}
record(`start ${args.join(' ')}`)
createInterface({ input: process.stdin }).on('line', (line) => {
  const [name, ...rest] = line.split(' ')
  record(line)
  commands[name]?.(rest.join(' '))
})
// Like the real one it outlives its console, though not for ever, in case a test fails.
setTimeout(() => process.exit(99), 120_000)
say(`Loading as process ${process.pid}`)
if (!args.includes('--slow')) commands.ready()
