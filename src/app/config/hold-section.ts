import { z } from 'zod'
import * as field from './fields.ts'

const COUNT = 'expected a whole number from 0 on'

export const hold = field.section({
  enabled: field.flag
    .prefault(true)
    .describe('Keep players connected while the server restarts. See [Restarts](restarts.md).'),
  limit: field.duration
    .refine((ms) => ms > 0, 'expected a duration above 0')
    .prefault('15m')
    .describe('How long a player waits for the server before being disconnected.'),
  pace: field.duration
    .refine((ms) => ms <= 60_000, 'expected a duration of at most 1m')
    .prefault('2ms')
    .describe('The time between two logins of waiting players.'),
  joiners: z
    .int(COUNT)
    .min(0, COUNT)
    .prefault(500)
    .describe('How many who join while the server is down may wait.'),
  stopMessages: z
    .array(z.string('expected a text'), 'expected a list such as ["Back soon"]')
    .prefault([])
    .describe(
      "What the server says to players when it stops by itself, if not the game's or Paper's default.",
    ),
})
