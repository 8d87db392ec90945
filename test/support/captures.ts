// Packets that vanilla servers sent, from the minecraft-packets package.
import minecraftData from 'minecraft-data'
import packets from 'minecraft-packets'

export const CAPTURED_VERSIONS = Object.keys(packets.pc)

export function protocolOf(version) {
  return minecraftData.versionsByMinecraftVersion.pc[version].version
}

/** All are clientbound, in play. */
export function capturesOf(version) {
  return Object.entries(packets.pc[version]['from-server']).flatMap(([name, captures]) =>
    captures.flatMap((capture) => ({ name, bytes: capture.raw })),
  )
}
