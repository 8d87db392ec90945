import minecraftData from 'minecraft-data'
import nbt from 'prismarine-nbt'
import { expect } from 'vitest'
import { join, next } from './minecraft-protocol.ts'
import { eventually } from './wrapped.ts'

/**
 * A minecraft-protocol client that has had its Join Game, and the server's end of it. `dimension` is a number
 * before 1.16. `ask` types a line, and gives the system messages that follow once there are enough.
 */
export async function spawn(port, backend, username, dimension = undefined) {
  const { client, remote } = await join(port, backend, { username })
  const messages = []
  const hear = (text) =>
    messages.push(plain(typeof text === 'string' ? JSON.parse(text) : nbt.simplify(text)))
  client.on('chat', ({ message }) => hear(message))
  client.on('system_chat', ({ content }) => hear(content))
  remote.write('login', joinGame(minecraftData(client.version), dimension))
  await next(client, 'login')

  async function ask(line, lines = 1) {
    const before = messages.length
    client.chat(line)
    await eventually(() => expect(messages.length).toBeGreaterThanOrEqual(before + lines))
    return messages.slice(before).join('\n')
  }
  return { client, remote, messages, ask }
}

function joinGame({ version, loginPacket }, dimension) {
  if (version['<']('1.16')) {
    const settings = { gameMode: 0, difficulty: 0, maxPlayers: 20, levelType: 'flat', viewDistance: 3 }
    return { ...settings, entityId: 1, hashedSeed: 0n, dimension: dimension ?? 0 }
  }
  const name = dimension ?? 'minecraft:overworld'
  return { ...loginPacket, worldName: name, worldState: { ...loginPacket.worldState, name } }
}

function plain(text) {
  return typeof text === 'string' ? text : (text.text ?? '') + (text.extra ?? []).map(plain).join('')
}
