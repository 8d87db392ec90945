import { COMMANDS } from '../../app/commands.ts'
import type { Config } from '../../app/config/load.ts'
import type { Wrapper } from '../../app/wrapper.ts'
import { messageOf, RussetError } from '../../codec/errors.ts'
import type { ConsoleBacklog } from '../console-backlog.ts'
import type { Done } from '../contract.ts'

/** What the routes of `russet run` act on. */
export interface Running {
  config: Config
  wrapper: Wrapper
  backlog: ConsoleBacklog
}

/** Does what the same words do on the console. */
export async function perform({ wrapper }: Running, name: string, duration = ''): Promise<Done> {
  const command = COMMANDS.find((it) => it.name === name)!
  try {
    return { message: await command.run(wrapper.parts, duration) }
  } catch (cause) {
    throw new RussetError('refused', messageOf(cause), { cause })
  }
}
