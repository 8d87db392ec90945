import { messageOf } from '../protocol/errors.ts'
import type { Handshake } from '../protocol/handshake.ts'
import { textFromJson, textToJson } from '../protocol/text/json.ts'
import type { ProxyContext } from './context.ts'
import { type Status, visitorOf } from './hooks.ts'
import { splitStatus, writeStatus } from './status-probe.ts'

/** A Status Response as the plugins would have it. If that fails, the server list shows it as it was. */
export async function editStatus(
  { hooks, offences }: Pick<ProxyContext, 'hooks' | 'offences'>,
  packet: Buffer,
  address: string,
  handshake: Handshake,
): Promise<Buffer> {
  try {
    const status = await hooks?.status(visitorOf(address, handshake), () => readStatus(packet, handshake))
    if (!status) return packet
    const description = JSON.parse(textToJson(status.description, handshake.protocol))
    return writeStatus({ ...status, description })
      .raw(splitStatus(packet).appended)
      .finish()
  } catch (error) {
    offences.write('warn', address, `The server list is shown without plugins' changes: ${messageOf(error)}`)
    return packet
  }
}

function readStatus(packet: Buffer, { protocol }: Handshake): Status {
  const { json } = splitStatus(packet)
  const description = textFromJson(JSON.stringify(json.description ?? ''))
  return { version: { name: '', protocol }, ...json, description }
}
