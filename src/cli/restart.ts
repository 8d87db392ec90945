import type { Command } from 'commander'
import type { AdminClient } from '../admin/client.ts'
import type { Done } from '../admin/contract.ts'
import { UsageError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import { print } from './output.ts'
import { clientFor, remoteCommand } from './remote.ts'

export function addRestartCommand(program: Command): void {
  remoteCommand(program, 'restart')
    .description('restart the server of a running Russet')
    .argument('[when...]', '"now", which is the default, "in 5m", "postpone 5m" or "cancel"')
    .action(async (words: string[], options: { config: string }) => {
      const ask = requestFor(words.join(' ').trim())
      const { message } = await ask(await clientFor(options))
      print([message])
    })
}

function requestFor(when: string): (client: AdminClient) => Promise<Done> {
  const [, word, duration = ''] = /^(in|postpone) (.+)$/.exec(when) ?? []
  if (word === 'in') return (client) => client.call('POST /api/restart', { in: duration })
  if (word === 'postpone') return (client) => client.call('POST /api/restart/postpone', { by: duration })
  if (when === 'cancel') return (client) => client.call('POST /api/restart/cancel')
  if (when === 'now' || when === '') return (client) => client.call('POST /api/restart')
  throw new UsageError('bad-argument', `expected now, in 5m, postpone 5m or cancel, not "${printable(when)}"`)
}
