import loadData from 'minecraft-data'

/** The fields of a Join Game that minecraft-protocol can write in this version. */
export function joinGameFor(version, entityId) {
  const data = loadData(version)
  const before1_16 = { dimension: 0, difficulty: 1, levelType: 'flat', hashedSeed: [0, 0], viewDistance: 3 }
  // Before 1.16.2, hardcore is a bit of the game mode.
  const gameMode = data.version['<']('1.16.2') ? 9 : 1
  return { maxPlayers: 20, ...(data.loginPacket ?? before1_16), entityId, gameMode }
}
