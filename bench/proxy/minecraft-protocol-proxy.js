// The usual proxy built on minecraft-protocol: each packet is parsed, and written again on the other side.
import { Agent } from 'node:https'
import { connect } from 'node:net'
import protocol from 'minecraft-protocol'

const [version, port, serverPort, sessionPort] = process.argv.slice(2)
const shared = { host: '127.0.0.1', version, keepAlive: false }
// The package has no setting for its session server, so its requests are led to the benchmark's socket.
const agent = Object.assign(new Agent(), {
  createConnection: () => connect(Number(sessionPort), shared.host),
})
const proxy = protocol.createServer({ ...shared, port: Number(port), 'online-mode': true, agent })

proxy.on('listening', () => console.log('Listening'))
proxy.on('login', (player) => {
  const server = protocol.createClient({ ...shared, port: Number(serverPort), username: player.username })
  const early = []
  player.on('packet', (fields, { name }) => {
    if (server.state === 'play') server.write(name, fields)
    else early.push([name, fields])
  })
  server.on('state', (state) => {
    if (state === 'play') for (const packet of early) server.write(...packet)
  })
  server.on('packet', (fields, { name, state }) => {
    if (state === 'play') player.write(name, fields)
  })
})
