// A server with no world that prints what its players say, and answers `list` and `print TEXT`.
import { createInterface } from 'node:readline'
import minecraft from 'minecraft-protocol'
import { joinGameFor } from './join-game.js'

const version = '1.16.5'
const port = Number(process.argv[process.argv.indexOf('--port') + 1])
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)

const server = minecraft.createServer({ host: '127.0.0.1', port, version, 'online-mode': false })
server.on('listening', () => say('Done (0.1s)! For help, type "help"'))
server.on('connection', (remote) => remote.on('error', () => {}))
server.on('playerJoin', (remote) => {
  remote.write('login', joinGameFor(version, remote.id))
  remote.on('chat', ({ message }) => say(`<${remote.username}> ${message}`))
})

const commands = {
  list: () => say(`There are ${server.playerCount} players online`),
  print: (text) => console.log(text.replaceAll('\\e', '\x1b')),
  count(last) {
    for (let count = 1; count <= Number(last); count++) say(`Counted ${count}`)
  },
  stop: () => process.exit(0),
}
createInterface({ input: process.stdin })
  .on('line', (line) => {
    const [name, ...rest] = line.split(' ')
    commands[name]?.(rest.join(' '))
  })
  .on('close', commands.stop)
