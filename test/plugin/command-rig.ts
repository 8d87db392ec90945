import { CommandRegistry } from '../../src/plugin/commands/registry.ts'
import { ConnectedPlayer } from '../../src/plugin/connected-player.ts'
import { PacketBus } from '../../src/plugin/packets/bus.ts'
import { NO_HOOKS } from '../support/intercepting.ts'
import { next, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { spawn } from '../support/spawn.ts'

/** A registry in a real proxy, between clients and a server of minecraft-protocol. Op is the one operator. */
export async function commandsOn(version) {
  const failures = []
  const permissionsAsked = new Set()
  const players = []
  const owner = (pluginName) => ({
    pluginName,
    isActive: true,
    reportFailure: (during, error) => failures.push(`${during}: ${error.message}`),
  })
  const bus = new PacketBus()
  const registry = new CommandRegistry(
    bus.subscriberFor(owner('commands'), (end) => end),
    () => players,
  )
  const hooks = {
    ...NO_HOOKS,
    onJoin(link) {
      const hasPermission = (permission) => permissionsAsked.add(permission) && link.name === 'Op'
      players.push(new ConnectedPlayer(link, bus, { hasPermission }))
      return players.at(-1).interceptor
    },
  }
  const backend = await startServer(version)
  const { port } = await startProxy(backend.port, { hooks })

  return {
    bus,
    owner,
    failures,
    permissionsAsked,
    register: (command, by = owner('test')) => registry.register(command, by),
    async join(username) {
      const { client, remote, ...chat } = await spawn(port, backend, username)
      const heardByServer = []
      remote.on('chat', ({ message }) => heardByServer.push(message.slice(1)))
      remote.on('chat_command', ({ command }) => heardByServer.push(command))
      function complete(text) {
        client.write('tab_complete', { text, transactionId: 7, assumeCommand: false })
        return next(client, 'tab_complete')
      }
      return { client, remote, heardByServer, complete, ...chat }
    },
  }
}
