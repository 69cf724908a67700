import { register } from "../../../io/register.ts";

export const RCC_BASE = 0x40023800;

export const CR = register(0x00, {
  PLLRDY: 25,
  PLLON: 24,
  HSEBYP: 18,
  HSERDY: 17,
  HSEON: 16,
  HSIRDY: 1,
  HSION: 0,
});
export const PLLCFGR = register(0x04, {
  PLLQ: [27, 24],
  PLLSRC: 22,
  PLLP: [17, 16],
  PLLN: [14, 6],
  PLLM: [5, 0],
});
export const CFGR = register(0x08, {
  PPRE2: [15, 13],
  PPRE1: [12, 10],
  HPRE: [7, 4],
  SWS: [3, 2],
  SW: [1, 0],
});
export const AHB1ENR = register(0x30, { GPIOAEN: 0 });
export const APB1ENR = register(0x40, {
  PWREN: 28,
  I2C3EN: 23,
  I2C2EN: 22,
  I2C1EN: 21,
  USART2EN: 17,
  SPI3EN: 15,
  SPI2EN: 14,
  TIM5EN: 3,
  TIM4EN: 2,
  TIM3EN: 1,
  TIM2EN: 0,
});
export const APB2ENR = register(0x44, {
  SYSCFGEN: 14,
  SPI1EN: 12,
  ADC1EN: 8,
  USART6EN: 5,
  USART1EN: 4,
  TIM1EN: 0,
});
export const CSR = register(0x74, { WDGRSTF: 29, SFTRSTF: 28, PORRSTF: 27, RMVF: 24 });

/** The values of CFGR.SW and CFGR.SWS. */
export enum SystemClock {
  Hsi = 0,
  Hse = 1,
  Pll = 2,
}

export const HSI_HZ = 16_000_000;
