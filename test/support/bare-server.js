// A minecraft-protocol server with no world, for versions and numbers of players beyond flying-squid.
// It sends Join Game, echoes the channel test:echo, and exits on `stop`. With --wait-while, its start lasts
// for as long as that file exists.
import { existsSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import minecraft from 'minecraft-protocol'
import { joinGameFor } from './join-game.js'

const options = {
  'game-version': { type: 'string' },
  'wait-while': { type: 'string' },
  port: { type: 'string' },
}
const { 'game-version': version, 'wait-while': pause, port } = parseArgs({ options, strict: false }).values
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)

while (pause && existsSync(pause)) await setTimeout(20)
const server = minecraft.createServer({
  host: '127.0.0.1',
  port: Number(port),
  version,
  'online-mode': false,
  maxPlayers: 10_000,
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
  say(`Launched at ${Math.round(performance.timeOrigin)}, ready at ${Date.now()}`)
  say('Done (0.1s)! For help, type "help"')
})
createInterface({ input: process.stdin })
  .on('line', (line) => {
    if (line !== 'stop') return
    say('Stopping server')
    process.exit(0)
  })
  .on('close', () => process.exit(0))
