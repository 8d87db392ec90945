import { RussetError } from '../../protocol/errors.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { Player } from '../api/player.ts'

const DEFAULT_PORT = 25565

export function transfer(
  player: Pick<Player, 'protocol' | 'state' | 'kick' | 'sendToClient'>,
  host: string,
  port = DEFAULT_PORT,
): void {
  const name = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host
  if (!/^([^\s:/[\]]+|\[[\da-f.]*:[\da-f.]*:[\da-f:.]*\])$/i.test(name)) {
    const reason = `${JSON.stringify(host)} is not a host name or IP address; a port is given separately`
    throw new RussetError('bad-address', reason)
  }
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new RussetError('bad-address', `${port} is not a port from 1 to 65535`)
  }
  if (player.protocol >= PROTOCOL.v1_20_5) player.sendToClient(player.state, 'transfer', { host, port })
  else player.kick(`Please join ${port === DEFAULT_PORT ? name : `${name}:${port}`}`)
}
