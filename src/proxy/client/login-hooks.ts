// Asks the plugins about a login. Whoever does not pass has been disconnected.
import { messageOf } from '../../protocol/errors.ts'
import type { Handshake } from '../../protocol/handshake.ts'
import type { Text } from '../../protocol/text/component.ts'
import { type LoginAttempt, type ProxyHooks, visitorOf } from '../hooks.ts'
import { MESSAGES } from '../messages.ts'
import type { Client } from './client.ts'

export function passesPreLogin(client: Client, handshake: Handshake): Promise<boolean> {
  return passes(client, (hooks) =>
    hooks.preLogin({ ...visitorOf(client.address, handshake), name: client.name! }),
  )
}

export function passesLogin(
  client: Client,
  handshake: Handshake,
  proof: Pick<LoginAttempt, 'uuid' | 'isAuthenticated' | 'isCheckedByServer'>,
): Promise<boolean> {
  const visitor = visitorOf(client.address, handshake)
  return passes(client, (hooks) => hooks.login({ ...visitor, name: client.name!, ...proof }))
}

async function passes(
  client: Client,
  ask: (hooks: ProxyHooks) => Promise<Text | undefined>,
): Promise<boolean> {
  const { hooks, offences } = client.context
  try {
    const denial = hooks && (await ask(hooks))
    if (denial === undefined) return !client.isClosed
    offences.write('warn', client.address, `${client.label} was denied by a plugin`)
    client.disconnect(denial)
  } catch (error) {
    offences.write(
      'error',
      client.address,
      `${client.label} was denied, since a check failed: ${messageOf(error)}`,
    )
    client.disconnect(MESSAGES.loginCheckFailed)
  }
  return false
}
