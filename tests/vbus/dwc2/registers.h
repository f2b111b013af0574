/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The DWC2 core's registers and DMA descriptors, as far as a peripheral uses them. */

#ifndef UAC3_VBUS_DWC2_REGISTERS_H
#define UAC3_VBUS_DWC2_REGISTERS_H

#include <linux/bits.h>

#define GOTGCTL			0x000
#define  GOTGCTL_B_DEVICE	BIT(16)
#define  GOTGCTL_B_VALID	BIT(19)
#define GOTGINT			0x004
#define  GOTGINT_SESSION_END	BIT(2)
#define GAHBCFG			0x008
#define  GAHBCFG_INTERRUPT	BIT(0)
#define  GAHBCFG_DMA		BIT(5)
#define GUSBCFG			0x00c
#define  GUSBCFG_FORCE_HOST	BIT(29)
#define GRSTCTL			0x010
#define  GRSTCTL_CORE		BIT(0)
#define  GRSTCTL_FLUSH		GENMASK(10, 4)
#define  GRSTCTL_AHB_IDLE	BIT(31)
#define GINTSTS			0x014
#define GINTMSK			0x018
#define  GINT_OTG		BIT(2)
#define  GINT_SOF		BIT(3)
#define  GINT_RX_LEVEL		BIT(4)
#define  GINT_NP_TX_EMPTY	BIT(5)
#define  GINT_OUT_NAK		BIT(7)
#define  GINT_EARLY_SUSPEND	BIT(10)
#define  GINT_SUSPEND		BIT(11)
#define  GINT_RESET		BIT(12)
#define  GINT_ENUM_DONE		BIT(13)
#define  GINT_ISO_DROPPED	BIT(14)
#define  GINT_PERIODIC_END	BIT(15)
#define  GINT_IN_EP		BIT(18)
#define  GINT_OUT_EP		BIT(19)
#define  GINT_INCOMPLETE_IN	BIT(20)
#define  GINT_INCOMPLETE_OUT	BIT(21)
#define  GINT_RESET_DETECTED	BIT(23)
#define  GINT_SESSION		BIT(30)
#define  GINT_WAKEUP		BIT(31)
#define GRXFSIZ			0x024
#define GNPTXFSIZ		0x028
#define GSNPSID			0x040
#define GHWCFG1			0x044
#define GHWCFG2			0x048
#define  GHWCFG2_ENDPOINTS	GENMASK(13, 10)
#define GHWCFG3			0x04c
#define GHWCFG4			0x050
#define  GHWCFG4_DESCRIPTORS	BIT(30)
#define GDFIFOCFG		0x05c
#define DIEPTXF(n)		(0x100 + 4 * (n))
#define  TXFSIZ_DEPTH		GENMASK(31, 16)

#define DCFG			0x800
#define  DCFG_SPEED		GENMASK(1, 0)
#define  DCFG_ADDRESS		GENMASK(10, 4)
#define  DCFG_PERIODIC		GENMASK(12, 11)
#define  DCFG_DESCRIPTORS	BIT(23)
#define DCTL			0x804
#define  DCTL_REMOTE_WAKEUP	BIT(0)
#define  DCTL_DISCONNECT	BIT(1)
#define  DCTL_OUT_NAK		BIT(3)
#define  DCTL_CLEAR_IN_NAK	BIT(8)
#define  DCTL_SET_OUT_NAK	BIT(9)
#define  DCTL_CLEAR_OUT_NAK	BIT(10)
#define  DCTL_PROGRAMMED	BIT(11)
#define DSTS			0x808
#define  DSTS_SUSPENDED		BIT(0)
#define  DSTS_SPEED		GENMASK(2, 1)
#define  DSTS_FRAME		GENMASK(21, 8)
#define DIEPMSK			0x810
#define DOEPMSK			0x814
#define DAINT			0x818
#define DAINTMSK		0x81c
#define  DAINT_IN		GENMASK(15, 0)
#define  DAINT_OUT		GENMASK(31, 16)
#define DIEPEMPMSK		0x834

/* In DCFG_SPEED and DSTS_SPEED. */
#define SPEED_HIGH		0
#define SPEED_FULL		1

/* Sixteen IN endpoints and then sixteen OUT, in the order of DAINT's bits. */
#define DEP_FIRST		0x900
#define DEP_LAST		0xcff
#define DEP_STRIDE		0x20
#define DEP_OUT			16

#define DEPCTL			0x00
#define  DEPCTL_MAX_PACKET0	GENMASK(1, 0)
#define  DEPCTL_MAX_PACKET	GENMASK(10, 0)
#define  DEPCTL_NEXT		GENMASK(14, 11)
#define  DEPCTL_ACTIVE		BIT(15)
#define  DEPCTL_ODD		BIT(16)
#define  DEPCTL_NAK		BIT(17)
#define  DEPCTL_TYPE		GENMASK(19, 18)
#define  DEPCTL_STALL		BIT(21)
#define  DEPCTL_FIFO		GENMASK(25, 22)
#define  DEPCTL_CLEAR_NAK	BIT(26)
#define  DEPCTL_SET_NAK		BIT(27)
#define  DEPCTL_SET_EVEN	BIT(28)
#define  DEPCTL_SET_ODD		BIT(29)
#define  DEPCTL_DISABLE		BIT(30)
#define  DEPCTL_ENABLE		BIT(31)
#define DEPINT			0x08
#define  DEPINT_COMPLETE	BIT(0)
#define  DEPINT_DISABLED	BIT(1)
#define  DEPINT_SETUP		BIT(3)
#define  DEPINT_OUT_DISABLED	BIT(4)
#define  DEPINT_STATUS_PHASE	BIT(5)
#define  DEPINT_NAK_EFFECTIVE	BIT(6)
#define  DEPINT_NO_BUFFER	BIT(9)
#define  DEPINT_NAK		BIT(13)
#define DEPTSIZ			0x10
#define  DEPTSIZ_BYTES		GENMASK(18, 0)
#define  DEPTSIZ_PACKETS	GENMASK(28, 19)
#define DEPDMA			0x14
#define DTXFSTS			0x18

#define PCGCCTL			0xe00
#define  PCGCCTL_GATES		GENMASK(1, 0)

/* The first word of a descriptor. */
#define DESC_BYTES		GENMASK(15, 0)
#define DESC_ISO_OUT_BYTES	GENMASK(10, 0)
#define DESC_ISO_IN_BYTES	GENMASK(11, 0)
#define DESC_ISO_FRAME		GENMASK(22, 12)
#define DESC_SETUP		BIT(24)
#define DESC_INTERRUPT		BIT(25)
#define DESC_SHORT		BIT(26)
#define DESC_LAST		BIT(27)
#define DESC_RESULT		GENMASK(29, 28)
#define  RESULT_SUCCESS		0
#define  RESULT_FLUSHED		1
#define  RESULT_ERROR		3
#define DESC_STATE		GENMASK(31, 30)
#define  STATE_HOST_READY	0
#define  STATE_DMA_DONE		2

#endif /* UAC3_VBUS_DWC2_REGISTERS_H */
