// An offline 1.16.5 server with vanilla's `ban-ip` and `pardon-ip`, which go by the address of the socket.
// Every player may use them.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import protocol from 'minecraft-protocol'

const FILE = 'banned-ips.json'
const port = Number(process.argv[process.argv.indexOf('--port') + 1])
const server = protocol.createServer({ host: '127.0.0.1', port, version: '1.16.5', 'online-mode': false })
const players = () => Object.values(server.clients).filter((client) => client.username)
let bans = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : []

function run(line) {
  const [command, target, ...words] = line.split(' ')
  if (command === 'stop') process.exit(0)
  const ip = /^[\d.]+$/.test(target)
    ? target
    : players().find((it) => it.username === target)?.socket.remoteAddress
  if (command === 'pardon-ip') bans = bans.filter((ban) => ban.ip !== target)
  else if (ip) bans.push({ ip, source: 'Server', expires: 'forever', reason: words.join(' ') })
  writeFileSync(FILE, JSON.stringify(bans, null, 2))
  for (const client of players()) kickIfBanned(client)
  console.log(`Ran ${command} on ${ip}`)
}

function kickIfBanned(client) {
  if (bans.some(({ ip }) => ip === client.socket.remoteAddress)) client.end('The server says you are banned')
}

server.on('playerJoin', (client) => {
  kickIfBanned(client)
  client.on('chat', ({ message }) => run(message.slice(1)))
  client.write('experience', { experienceBar: 0, level: 0, totalExperience: 0 })
})
server.on('listening', () => console.log('Done (0.1s)!'))
createInterface({ input: process.stdin }).on('line', run).on('close', process.exit)
