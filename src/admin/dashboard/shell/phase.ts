import type { Phase } from '../../contract.ts'
import { texts } from '../texts.ts'
import type { Tone } from '../ui/layout.tsx'

const TONES: Partial<Record<Phase, Tone>> = {
  running: 'good',
  recovering: 'bad',
  asleep: 'idle',
  off: 'idle',
  ended: 'idle',
}

/** A page that stayed open through an upgrade may meet a phase that it does not know. */
export function lookOf(phase: Phase): { label: string; tone: Tone } {
  return { label: texts.phases[phase] ?? phase, tone: TONES[phase] ?? 'busy' }
}
