import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Limits for a hang, not measures of speed: many tests start real processes on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
