// A minecraft-protocol server with no world, for versions beyond flying-squid.
// It sends Join Game, echoes the channel test:echo, and exits on `stop`.
import { createInterface } from 'node:readline'
import { parseArgs } from 'node:util'
import minecraft from 'minecraft-protocol'
import { joinGameFor } from './join-game.js'

const options = {
  'game-version': { type: 'string' },
  port: { type: 'string' },
}
const { 'game-version': version, port } = parseArgs({ options, strict: false }).values
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)

const server = minecraft.createServer({
  host: '127.0.0.1',
  port: Number(port),
  version,
  'online-mode': false,
})
server.on('connection', (remote) => remote.on('error', () => {}))
server.on('playerJoin', (remote) => {
  remote.write('login', joinGameFor(version, remote.id))
  remote.on(
    'custom_payload',
    (packet) => packet.channel === 'test:echo' && remote.write('custom_payload', packet),
  )
})
server.on('listening', () => {
  say('Done (0.1s)! For help, type "help"')
})
createInterface({ input: process.stdin })
  .on('line', (line) => {
    if (line !== 'stop') return
    say('Stopping server')
    process.exit(0)
  })
  .on('close', () => process.exit(0))
