export { Framebuffer } from "../../drivers/display/framebuffer.ts";
export {
  ssd1306OnI2c,
  ssd1306OnSpi,
  type Ssd1306,
  type Ssd1306I2cOptions,
  type Ssd1306Options,
  type Ssd1306SpiOptions,
} from "../../drivers/display/ssd1306.ts";
