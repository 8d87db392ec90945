// An offline 1.16.5 server with vanilla's `ban-ip` and `pardon-ip`, which go by the address of the socket.
// Every player may use them. It speaks in bytes, since a protocol library takes a second to start.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { Fields, packet, RawConnection, sized } from './raw-wire.js'

const FILE = 'banned-ips.json'
const ID = { success: 0x02, chat: 0x03, kick: 0x19, experience: 0x48 }
const port = Number(process.argv[process.argv.indexOf('--port') + 1])
const players = new Set()
let bans = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : []

function run(line) {
  const [command, target, ...words] = line.split(' ')
  if (command === 'stop') process.exit(0)
  const ip = /^[\d.]+$/.test(target) ? target : [...players].find(({ name }) => name === target)?.ip
  if (command === 'pardon-ip') bans = bans.filter((ban) => ban.ip !== target)
  else if (ip) bans.push({ ip, source: 'Server', expires: 'forever', reason: words.join(' ') })
  writeFileSync(FILE, JSON.stringify(bans, null, 2))
  for (const player of players) kickIfBanned(player)
  console.log(`Ran ${command} on ${ip}`)
}

function kickIfBanned(player) {
  if (!bans.some(({ ip }) => ip === player.ip)) return
  players.delete(player)
  player.connection.send(packet(ID.kick, sized('{"text":"The server says you are banned"}')))
  player.connection.socket.end()
}

async function serve(socket) {
  const connection = new RawConnection(socket)
  const receive = async () => new Fields(await connection.receive())
  const player = { connection, ip: socket.remoteAddress }
  try {
    if ((await connection.receive()).at(-1) !== 2) return
    const loginStart = await receive()
    loginStart.varInt()
    player.name = loginStart.string()
    players.add(player)
    connection.send(packet(ID.success, Buffer.alloc(16), sized(player.name)))
    kickIfBanned(player)
    if (players.has(player)) connection.send(packet(ID.experience, Buffer.alloc(6)))
    for (;;) {
      const fields = await receive()
      if (fields.varInt() === ID.chat) run(fields.string().slice(1))
    }
  } catch (error) {
    if (!socket.closed) throw error
  } finally {
    players.delete(player)
    socket.end()
  }
}

createServer(serve).listen(port, '127.0.0.1', () => console.log('Done (0.1s)!'))
createInterface({ input: process.stdin }).on('line', run).on('close', process.exit)
