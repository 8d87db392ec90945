// What the game insists on when its server changes, and minecraft-protocol's client forgives.
import loadData from 'minecraft-data'

const ALLOWED_BEFORE_JOIN_GAME = [
  'login',
  'keep_alive',
  // minecraft-protocol's server sends it this early in 1.19.2.
  'server_data',
  'kick_disconnect',
  'start_configuration',
  'set_compression',
]

/** Watches a minecraft-protocol client from before its login. `faults` lists every rule that was broken. */
export function watchOrder(client) {
  const seen = { faults: [], joins: 0 }
  const protocol = loadData(client.version).version.version
  const shown = new Set()
  let registries = new Set()
  let hasWorld = false
  let rejoin
  const insist = (condition, fault) => condition || seen.faults.push(fault)

  function track(key, isAdded, isRemoved) {
    if (isAdded) shown.add(key)
    else if (isRemoved) insist(shown.delete(key) || key.startsWith('player'), `removed the unknown ${key}`)
    else insist(shown.has(key), `updated the unknown ${key}`)
  }

  function onJoinGame(packet) {
    if (hasWorld) {
      insist(protocol < 764, 'a second Join Game without configuration')
      insist(shown.size === 0, `left over: ${[...shown]}`)
      rejoin = packet
    }
    hasWorld = true
    seen.joins++
  }

  function afterRejoin(name, packet) {
    insist(name === 'respawn', `${name} between Join Game and Respawn`)
    if (protocol < 735) insist(packet.dimension !== rejoin.dimension, 'Respawn in the same dimension')
    else insist(packet.worldName === rejoin.worldName, 'Respawn in another world')
    insist(packet.gamemode <= 3, 'Respawn with the hardcore bit')
    rejoin = undefined
  }

  function onPlayerInfo({ action, data, playerName, online }) {
    if (playerName) return track(`player ${playerName}`, online, true)
    const isAdded = action === 'add_player' || action.add_player
    if (isAdded || action === 'remove_player')
      for (const { uuid } of data) track(`player ${uuid}`, isAdded, true)
  }

  function onPlay(name, packet) {
    insist(hasWorld || ALLOWED_BEFORE_JOIN_GAME.includes(name), `${name} before Join Game`)
    if (rejoin) afterRejoin(name, packet)
    if (name === 'login') onJoinGame(packet)
    else if (name === 'player_info') onPlayerInfo(packet)
    else if (name === 'player_remove') for (const uuid of packet.players) track(`player ${uuid}`, false, true)
    else if (name === 'boss_bar') track(`bar ${packet.entityUUID}`, packet.action === 0, packet.action === 1)
    else if (name === 'scoreboard_objective')
      track(`objective ${packet.name}`, packet.action === 0, packet.action === 1)
    else if (name === 'teams' || name === 'scoreboard_team')
      track(`team ${packet.team}`, [0, 'add'].includes(packet.mode), [1, 'remove'].includes(packet.mode))
    else if (name === 'playerlist_header')
      insist(protocol > 47 || packet.header !== '{"text":""}', 'a blank line above the tab list')
    else if (name === 'start_configuration') {
      hasWorld = false
      shown.clear()
      registries = new Set()
    }
  }

  client.on('error', (error) => seen.faults.push(error.message))
  client.on('packet', (packet, { name, state }) => {
    if (state === 'play') onPlay(name, packet)
    else if (name === 'registry_data') {
      insist(!registries.has(packet.id), `the registry ${packet.id} twice`)
      registries.add(packet.id)
    }
  })
  return seen
}
