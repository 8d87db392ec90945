// flying-squid, adjusted where it differs from the game's server in ways that show from outside.
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import anvil from 'prismarine-provider-anvil'
import { Vec3 } from 'vec3'
import { ChunkStore } from './chunk-store.js'
import { log } from './server-log.js'
import { flatChunk } from './terrain.js'

const require = createRequire(import.meta.url)
const CREATIVE = 1
const WAIT_FOR_CHUNKS = 13
const INHABITED_WITHIN_BLOCKS = 128

/** Resolves, once players can join, to the port and what the console needs. */
export async function startSquid({ version, port, worldDir, properties, sessionHost }) {
  if (sessionHost) useSessionHost(sessionHost)
  const { SpawnX, SpawnY, SpawnZ } = await anvil.level.readLevel(join(worldDir, 'level.dat'))
  const viewDistance = Number(properties['view-distance'] ?? 3)
  const squid = loadSquid().createMCServer({
    version,
    host: '127.0.0.1',
    port,
    worldFolder: worldDir,
    motd: properties.motd,
    'online-mode': sessionHost !== undefined,
    'max-players': Number(properties['max-players'] ?? 20),
    'view-distance': viewDistance,
    'max-entities': 100,
    gameMode: CREATIVE,
    difficulty: 0,
    generation: { name: 'superflat', options: {} },
    plugins: {},
    // Without this, flying-squid turns a crash into exit status 0.
    debug() {},
  })
  const store = new ChunkStore(squid.registry, join(worldDir, 'region'))
  const playerSaves = new Set()

  squid.getSpawnPoint = async () => new Vec3(SpawnX + 0.5, SpawnY, SpawnZ + 0.5)
  // The original asks Mojang.
  squid.getUUIDFromUsername = () => Promise.reject(new Error('That player does not exist'))
  squid.once('pluginsReady', () => {
    squid.overworld.storageProvider = store
    squid.overworld.chunkGenerator = () => flatChunk(squid.registry)
  })
  squid.on('tick', () => countInhabitedTime(squid, store))
  squid.on('newPlayer', (player) => {
    // From 1.20.2 the client's own setting arrives before flying-squid listens for it.
    player.view = viewDistance
    trackSaves(player, playerSaves)
    announceChunks(player, squid.registry.version)
  })
  await Promise.all([once(squid, 'listening'), once(squid, 'pluginsReady')])

  async function save() {
    await Promise.all([...playerSaves, squid.overworld.waitSaving()])
    await store.saveTicks()
  }

  return {
    port: squid.listeningPort,
    say: (message) => squid.broadcast(message),
    command: (line) => squid.handleCommand(line),
    save,
    async stop() {
      squid.stopTickInterval()
      squid.overworld.stopSaving()
      squid._server.socketServer.close()
      await Promise.all(squid.players.map((player) => disconnect(player)))
      await save()
      await store.close()
    },
  }
}

function loadSquid() {
  // The original sends a packet ahead of Join Game.
  replacePlugin('header', {})
  // The original takes over the terminal, and exits on a signal without saving.
  replacePlugin('log', {
    server(squid) {
      squid.log = squid.info = (message) => log(message)
      squid.warn = (message) => log(message, 'WARN')
      squid.err = (message) => log(message, 'ERROR')
    },
    player(player) {
      player.on('connected', () => log(`${player.username} joined the game`))
      player.on('disconnected', () => log(`${player.username} left the game`))
      player.on('chat', ({ message }) => log(`<${player.username}> ${message}`))
    },
  })
  return require('flying-squid')
}

function replacePlugin(name, exports) {
  require.cache[require.resolve(`flying-squid/src/lib/plugins/${name}.js`)] = { exports, loaded: true }
}

/** minecraft-protocol has no option for this on the server side. */
function useSessionHost(host) {
  const yggdrasil = createRequire(require.resolve('minecraft-protocol'))('yggdrasil')
  const createSessionClient = yggdrasil.server
  yggdrasil.server = () => createSessionClient({ host })
}

function countInhabitedTime(squid, store) {
  const inhabited = new Map()
  for (const { world, position, loadedChunks } of squid.players) {
    if (world !== squid.overworld) continue
    for (const key of Object.keys(loadedChunks)) {
      const [x, z] = key.split(',').map(Number)
      const distance = Math.hypot(x * 16 + 8 - position.x, z * 16 + 8 - position.z)
      if (distance < INHABITED_WITHIN_BLOCKS) inhabited.set(key, [x, z])
    }
  }
  for (const [x, z] of inhabited.values()) store.countTick(x, z)
}

/** flying-squid saves a leaving player without waiting, so an exit could cut the file short. */
function trackSaves(player, pending) {
  const save = player.save
  let previous = Promise.resolve()
  player.save = () => {
    const saving = previous.then(save).finally(() => pending.delete(saving))
    pending.add(saving)
    previous = saving
    return saving
  }
}

/** Without these two packets, which flying-squid leaves out, the game ignores chunks or keeps on loading. */
function announceChunks(player, version) {
  const sendChunks = player.worldSendInitialChunks
  player.worldSendInitialChunks = () => {
    const { _client: client, position } = player
    if (version['>=']('1.20.3')) client.write('game_state_change', { reason: WAIT_FOR_CHUNKS, gameMode: 0 })
    if (version['>=']('1.14')) {
      client.write('update_view_position', {
        chunkX: Math.floor(position.x / 16),
        chunkZ: Math.floor(position.z / 16),
      })
    }
    return sendChunks()
  }
}

function disconnect(player) {
  const gone = once(player, 'disconnected')
  player._client.end('Server closed')
  return gone
}
