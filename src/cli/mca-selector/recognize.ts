// This runs before every command, so it loads nothing else of the mode.
import { isPotatoPeelerFlag } from '../potato-peeler/recognize.ts'

export const ALTERNATIVE_PARSING = '--use-alternative-command-parsing'

const MODE_FLAG = /^(--?m(o|od|ode)?|-dm)(=|$)|^-d?m(ode)?(select|export|import|delete|change|cache|image)$/
/** A line that starts so and lacks its mode is told that, and not taken for PotatoPeeler's. */
const FIRST_FLAG = /^(-[wqv]|--(world|region|query|headless))(=|$)/

/** Whether these arguments are MCA Selector's. A line with PotatoPeeler's flags may have `--mode` for its server. */
export function isMcaSelectorLine(args: string[]): boolean {
  const [first = ''] = args
  if (!first.startsWith('-')) return false
  if (args.some((arg) => arg !== '--dry-run' && isPotatoPeelerFlag(arg))) return false
  return FIRST_FLAG.test(first) || args.some((arg) => MODE_FLAG.test(arg) || arg === ALTERNATIVE_PARSING)
}
