import { RussetError } from '../../codec/errors.ts'
import type { PeelOptions } from '../../peel/peel.ts'
import type { PeelPurpose } from '../../plugin/host/decisions.ts'
import type { Config } from '../config/load.ts'
import type { Log } from '../log.ts'
import { Plugins } from './plugins.ts'

/** What the server's plugins protect, for a peel outside `russet run`. Throws if one fails or calls it off. */
export async function protectedByPlugins(
  config: Config,
  log: Log,
  purpose: PeelPurpose,
): Promise<PeelOptions['protectedAreas']> {
  const plugins = new Plugins({ ...config, watchPlugins: false }, log, () => false)
  try {
    await plugins.start()
    const { areas, skipReason } = await plugins.beforePeel(purpose)
    if (skipReason !== undefined) throw new RussetError('peel-called-off', `no peel, as ${skipReason}`)
    return areas
  } finally {
    await plugins.close()
  }
}
