/** RTC_WKUP, the seven lines of EXTI, RTC_Alarm, TIM5 and OTG_FS. */
export const ENGINE_IRQS: readonly number[] = [3, 6, 7, 8, 9, 10, 23, 40, 41, 50, 67];
