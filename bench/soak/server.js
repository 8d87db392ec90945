// A server whose logins cost next to nothing, so that the time until everyone is back is not its own.
// With --wait-while, its start lasts for as long as that file exists.
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import loadData from 'minecraft-data'
import minecraft from 'minecraft-protocol'
import { joinGameFor } from '../../test/support/join-game.js'
import { Fields, packet, RawConnection, sized, varInt } from '../../test/support/raw-wire.js'

const THRESHOLD = 256
const text = { type: 'string' }
const options = { 'game-version': text, 'wait-while': text, port: text }
const { 'game-version': version, 'wait-while': pause, port } = parseArgs({ options, strict: false }).values
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)
const protocol = loadData(version).version.version

function writerFor(state, isServer = true) {
  const serializer = minecraft.createSerializer({ state, isServer, version })
  return (name, params = {}) => serializer.createPacketBuffer({ name, params })
}

const writeLogin = writerFor('login')
const joinGame = writerFor('play')('login', joinGameFor(version, 1))
const finish = protocol >= 764 && writerFor('configuration')('finish_configuration')
const finished = finish && writerFor('configuration', false)('finish_configuration')

async function serve(connection) {
  const intent = (await connection.receive()).at(-1)
  const request = new Fields((await connection.receive()).subarray(1))
  if (intent === 1)
    return connection.send(packet(0, sized(JSON.stringify({ version: { name: version, protocol } }))))
  const username = request.string()
  const uuid = createHash('md5')
    .update(username)
    .digest('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
  connection.send(packet(3, varInt(THRESHOLD)))
  connection.threshold = THRESHOLD
  connection.send(writeLogin('success', { uuid, username, properties: [] }))
  if (finish) {
    await connection.receive()
    connection.send(finish)
    while (!(await connection.receive()).equals(finished));
  }
  connection.send(joinGame)
}

createInterface({ input: process.stdin })
  .on('line', (line) => line === 'stop' && process.exit(0))
  .on('close', () => process.exit(0))
while (existsSync(pause)) await setTimeout(20)
createServer((socket) => serve(new RawConnection(socket)).catch(() => socket.destroy())).listen(
  Number(port),
  '127.0.0.1',
  () => {
    say(`Launched at ${Math.round(performance.timeOrigin)}, ready at ${Date.now()}`)
    say('Done (0.1s)! For help, type "help"')
  },
)
