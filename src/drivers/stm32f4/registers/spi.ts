import { register } from "../../../io/register.ts";

export const SPI1_BASE = 0x40013000;
export const SPI2_BASE = 0x40003800;
export const SPI3_BASE = 0x40003c00;
export const SPI1_IRQ = 35;
export const SPI2_IRQ = 36;
export const SPI3_IRQ = 51;

export const CR1 = register(0x00, {
  DFF: 11,
  SSM: 9,
  SSI: 8,
  SPE: 6,
  BR: [5, 3],
  MSTR: 2,
  CPOL: 1,
  CPHA: 0,
});
export const CR2 = register(0x04, { TXEIE: 7, RXNEIE: 6 });
export const SR = register(0x08, { BSY: 7, OVR: 6, TXE: 1, RXNE: 0 });
export const DR = register(0x0c, { DR: [15, 0] });
